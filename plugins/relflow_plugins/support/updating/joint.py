"""The posterior as later steps get it: smooth skewed marginals, joined by a Gaussian copula.

That form cannot bend, nor let one parameter's spread grow with another. So the marginals also carry the exact
density, with which ``predictive`` and the next update correct for the difference.
"""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np
import scipy

from relflow import Array, Distribution, Problem

from ..probability.tails import log_phi
from .axes import Axis

_SCORES = np.linspace(-3, 3, 61)


class Marginal(Distribution):
    """The sinh–arcsinh distribution of Jones and Pewsey (2009), along an axis that keeps it within its bounds."""

    family = "posterior"

    def __init__(self, axis: Axis, draws: Array, joint: "Joint") -> None:
        self.axis, self.joint = axis, joint
        quantiles = axis.coordinate(np.quantile(draws, scipy.special.ndtr(_SCORES)))
        centre, width = quantiles[30], (quantiles[40] - quantiles[20]) / 2
        weights = np.exp(-(_SCORES**2) / 4)  # outer quantiles are the less certain

        def misfit(guess: Array) -> Array:
            return weights * (guess[0] + guess[1] * _warp(_SCORES, *guess[2:]) - (quantiles - centre) / width)

        bounds = ([-5, 0.01, -2, 0.4], [5, 10, 2, 1.8])
        shift, stretch, self._skew, self._tail = scipy.optimize.least_squares(misfit, [0, 1, 0, 1], bounds=bounds).x
        self._centre, self._width = centre + width * shift, width * stretch

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.axis.value(self._centre + self._width * _warp(u, self._skew, self._tail))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return np.sinh(np.arcsinh(self._standard(x)) / self._tail - self._skew)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        u = self.to_normal(x)
        slope = np.hypot(1, u) / np.hypot(1, self._standard(x)) / self._tail / self._width
        return np.where(np.isinf(u), -np.inf, log_phi(u) + np.log(slope) + self.axis.log_slope(x))

    def _standard(self, x: Array) -> Array:
        return (self.axis.coordinate(x) - self._centre) / self._width


def _warp(u: Array, skew: float, tail: float) -> Array:
    return np.sinh(tail * (np.arcsinh(u) + skew))


class Joint:
    """``exact`` is the log-density of the posterior up to a constant, if it can be had without running the model."""

    def __init__(self, axes: Mapping[str, Axis], draws: Array) -> None:
        self.names = tuple(axes)
        self.marginals = {name: Marginal(axes[name], x, self) for name, x in zip(axes, draws.T, strict=True)}
        scores = self._scores(dict(zip(self.names, draws.T, strict=True)))
        self.correlation = np.atleast_2d(np.corrcoef(np.clip(scores, -8, 8).T))
        self.exact: Callable[[Mapping[str, Array]], Array] | None = None

    def draw(self, rng: np.random.Generator, count: int) -> dict[str, Array]:
        scores = rng.multivariate_normal(np.zeros(len(self.names)), self.correlation, count, method="eigh")
        return {name: self.marginals[name].from_normal(u) for name, u in zip(self.names, scores.T, strict=True)}

    @np.errstate(all="ignore")
    def log_ratio(self, values: Mapping[str, Array]) -> Array:
        """The exact log-density less the fitted one, up to a constant."""
        if self.exact is None:
            return np.zeros(len(values[self.names[0]]))
        ratio = self.exact(values) - self._log_pdf(values)
        return np.where(np.isfinite(ratio), ratio, -np.inf)

    def _log_pdf(self, values: Mapping[str, Array]) -> Array:
        scores = self._scores(values)
        coupling = (scores * (scores @ np.linalg.inv(self.correlation) - scores)).sum(axis=1) / 2
        return sum(marginal.log_pdf(values[name]) for name, marginal in self.marginals.items()) - coupling

    def _scores(self, values: Mapping[str, Array]) -> Array:
        return np.column_stack([marginal.to_normal(values[name]) for name, marginal in self.marginals.items()])


def joints_of(problem: Problem, names: Collection[str], whole: bool = True) -> Sequence[Joint]:
    """The posteriors that ``names`` belong to; if ``whole``, only those with no member outside ``names``."""
    found = dict.fromkeys(m.joint for name in names if isinstance(m := problem.uncertain.get(name), Marginal))
    intact = [joint for joint in found if all(problem.uncertain.get(n) is m for n, m in joint.marginals.items())]
    return [joint for joint in intact if not whole or set(joint.names) <= set(names)]
