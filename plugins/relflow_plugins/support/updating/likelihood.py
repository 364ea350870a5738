"""The likelihoods of Lü, Song and Wang (2011), equations 3, 5, 6 and 29, and that of a measured variable."""

from abc import ABC, abstractmethod

import numpy as np
import scipy

from relflow import Array

from ..probability.tails import log_phi
from .margin import Margin, averages_exactly, margin
from .prediction import Prediction, Values
from .setup import Setup

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_LOG_WEIGHTS = np.log(_WEIGHTS / _WEIGHTS.sum())
_IMPLAUSIBLE = 1e-5


class Likelihood(ABC):
    def __init__(self, prediction: Prediction, setup: Setup) -> None:
        self.prediction, self.observed, self.error = prediction, setup.observed, setup.error

    @abstractmethod
    def rows(self, values: Values) -> Array:
        """The log-likelihood of each observation."""

    @abstractmethod
    def features(self, values: Values) -> Array:
        """Numbers that fix the distribution of the observations. Parameters that leave them alone cannot be learnt."""

    def margin(self, values: Values) -> Margin:
        return margin(self.prediction, values, self.observed, self.error)

    def approximate(self, values: Values) -> bool:
        """Whether the unrecorded variables are averaged out only to first order."""
        return not averages_exactly(self.prediction, values, self.observed, self.error)

    def surprise(self, values: Values) -> Array:
        """For each observation, how many standard deviations it lies from what was expected."""
        return np.abs(self.margin(values).index[0])

    def misfit(self, values: Values) -> list[str]:
        """A doubt if these values, the best there are, still make the observations all but impossible."""
        scores = self.surprise(values)
        worst = int(np.argmax(scores))
        if len(scores) * 2 * scipy.special.ndtr(-scores[worst]) < _IMPLAUSIBLE:
            where = f"Observation {worst + 1} lies {scores[worst]:.1f} standard deviations from the fitted model"
            return [f"{where}. Check that row, and that the stated errors are not too small."]
        if scipy.special.chdtrc(len(scores), scores @ scores) < _IMPLAUSIBLE:
            times = f"{np.sqrt(np.mean(scores**2)):.1f} times as much as the stated errors allow"
            return [f"The observations scatter {times}, so the posterior is too narrow. Let the spread be a parameter."]
        return []


class Measurements(Likelihood):
    """Each observed value is the prediction plus normal errors of the model and of the measurement."""

    def rows(self, values: Values) -> Array:
        found = self.margin(values)
        return log_phi(found.index) - np.log(found.scale)

    def features(self, values: Values) -> Array:
        found = self.margin(values)
        return np.hstack([found.index, np.log(found.scale)])


class Records(Likelihood):
    """Each record says only whether the prediction plus its error fell to zero."""

    def __init__(self, prediction: Prediction, setup: Setup) -> None:
        super().__init__(prediction, setup)
        assert setup.failed is not None
        self.failed = setup.failed

    def rows(self, values: Values) -> Array:
        return scipy.special.log_ndtr(np.where(self.failed, -1, 1) * self.features(values))

    def features(self, values: Values) -> Array:
        return self.margin(values).index

    def surprise(self, values: Values) -> Array:
        return np.maximum(np.where(self.failed, 1, -1) * self.features(values)[0], 0)


class Sample(Likelihood):
    """The observations are draws of one of the study's variables, perhaps measured with error."""

    def rows(self, values: Values) -> Array:
        if not self.error.any():
            return self._through("log_pdf", values, self.observed[None])
        # Whichever of the two densities is the narrower sets the nodes of their convolution.
        noisy, nodes = np.where(self.error > 0, self.error, np.nan), _NODES[:, None, None]
        over_error = self._through("log_pdf", values, self.observed - self.error * nodes)
        truths = self._through("from_normal", values, nodes + 0 * self.observed)
        over_variable = log_phi((self.observed - truths) / noisy) - np.log(noisy)
        spread = (truths[8] - truths[6]) / (_NODES[8] - _NODES[6])
        terms = np.where(self.error <= spread, over_error, over_variable)
        return scipy.special.logsumexp(terms + _LOG_WEIGHTS[:, None, None], axis=0)

    def features(self, values: Values) -> Array:
        scores = np.linspace(-2, 2, 7)[:, None, None] + 0 * self.observed
        # Without a unit, like the features of the other likelihoods, so that a small quantity is not taken for none.
        return np.hstack(list(self._through("from_normal", values, scores))) / (np.abs(self.observed).max() or 1.0)

    def approximate(self, values: Values) -> bool:
        return False

    def surprise(self, values: Values) -> Array:
        if self.error.any():
            return super().surprise(values)
        return np.abs(self._through("to_normal", values, self.observed[None])[0])

    def _through(self, method: str, values: Values, points: Array) -> Array:
        return self.prediction.through(self.prediction.unrecorded[-1], method, values, points)


def likelihood_of(prediction: Prediction, setup: Setup) -> Likelihood:
    if setup.failed is not None:
        return Records(prediction, setup)
    # A variable that is conditional on another unrecorded one has no density of its own to look up.
    direct = setup.options.variable is not None and len(prediction.unrecorded) == 1
    return Sample(prediction, setup) if direct else Measurements(prediction, setup)
