"""The prior times the likelihood."""

from collections.abc import Callable, Mapping

import numpy as np

from relflow import Array

from .likelihood import Likelihood
from .prediction import Values
from .prior import Prior

#: Parameter sets times observations in one batch, which keeps memory flat.
_BATCH = 100_000


class Posterior:
    """Points ``z`` are rows in the prior's coordinates. Where anything is undefined, a log-density is −inf."""

    def __init__(self, prior: Prior, likelihood: Likelihood) -> None:
        self.prior, self.likelihood = prior, likelihood

    @np.errstate(all="ignore")
    def __call__(self, z: Array) -> Array:
        values = self.prior.values(z)
        return _defined(self._total(values) + self.prior.log_density(z, values))

    @np.errstate(all="ignore")
    def log_likelihood(self, z: Array) -> Array:
        return _defined(self._total(self.prior.values(z)))

    @np.errstate(all="ignore")
    def log_pdf(self, columns: Mapping[str, Array]) -> Array:
        """At values of the parameters themselves, up to a constant."""
        values = {name: columns[name][:, None] for name in self.prior.names}
        return _defined(self._total(values) + self.prior.log_pdf(values))

    @np.errstate(all="ignore")
    def on_axes(self, point: Array) -> Array:
        """A point in coordinates that each move one parameter alone, as those of correlated priors do not."""
        axes = self.prior.axes
        return np.concatenate([axes[name].coordinate(x[0]) for name, x in self.prior.values(point[None]).items()])

    @np.errstate(all="ignore")
    def features(self, points: Array) -> Array:
        """The likelihood's features at points ``on_axes``."""
        axes = zip(self.prior.axes.items(), points.T, strict=True)
        return self._batched(self.likelihood.features, {name: axis.value(z)[:, None] for (name, axis), z in axes})

    @np.errstate(all="ignore")
    def parameters(self, z: Array) -> Array:
        return np.hstack(list(self.prior.values(z).values()))

    def _total(self, values: Values) -> Array:
        return self._batched(lambda batch: self.likelihood.rows(batch).sum(axis=1), values)

    def _batched(self, function: Callable[[Values], Array], values: Values) -> Array:
        count, size = len(values[self.prior.names[0]]), max(_BATCH // len(self.likelihood.observed), 1)
        batches = ({name: x[start : start + size] for name, x in values.items()} for start in range(0, count, size))
        return np.concatenate([function(batch) for batch in batches])


def _defined(log_density: Array) -> Array:
    return np.where(np.isfinite(log_density), log_density, -np.inf)
