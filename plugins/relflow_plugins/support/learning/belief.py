"""What the surrogates of a problem's limit states say together, and how sure they are."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relflow import Array, Surrogate, Task

from .geometry import distances
from .posterior import Posterior, posterior_of
from .runs import Runs


@dataclass(frozen=True)
class Forecast:
    """A column for each limit state, on any scale that keeps its sign."""

    mean: Array
    std: Array
    combine: Callable[[Array], Array]

    def margin(self, sigmas: float = 0) -> Array:
        """The system's value with every limit state that many standard deviations above its mean."""
        return self.combine(self.mean + sigmas * self.std)

    def in_doubt(self, sigmas: float) -> Array:
        return (self.margin(-sigmas) <= 0) & (self.margin(sigmas) > 0)


class Belief:
    def __init__(self, task: Task, surrogates: list[Surrogate]) -> None:
        self.surrogates = surrogates
        self.posteriors: list[Posterior] = [posterior_of(surrogate) for surrogate in surrogates]
        self.combine = task.problem.system.combine
        self._lost = self._finished = np.empty((0, task.dimension))

    def learn(self, runs: Runs) -> None:
        for posterior, values in zip(self.posteriors, runs.values.T, strict=True):
            posterior.learn(*_usable(posterior, runs.u, values))
        self._lost, self._finished = runs.lost_together(), runs.u[~np.isnan(runs.g)]

    def __call__(self, u: Array) -> Forecast:
        means, stds = zip(*(posterior.moments(u) for posterior in self.posteriors), strict=True)
        return Forecast(np.column_stack(means), np.column_stack(stds), self.combine)

    def margin(self, u: Array) -> Array:
        """As ``self(u).margin()``, but quicker."""
        return self.combine(np.column_stack([posterior.mean(u) for posterior in self.posteriors]))

    def unknown(self, u: Array) -> Array:
        """Whether each point seems to lie in a region where the model gives no answer."""
        if not len(self._lost):
            return np.zeros(len(u), bool)
        return distances(u, self._lost).min(axis=1) < distances(u, self._finished).min(axis=1)


def _usable(posterior: Posterior, u: Array, values: Array) -> tuple[Array, Array]:
    """The runs with a known outcome. An infinite value becomes a finite one of the same sign."""
    finite, known = np.isfinite(values), ~np.isnan(values)
    if (finite == known).all():
        return u[known], values[known]
    typical = np.median(np.abs(values[finite])) if values[finite].any() else 1.0
    signs = np.sign(values)
    filled = np.where(finite, values, signs * typical)
    if finite.sum() >= 3:
        # Where the finite runs already imply the outcome, their trend is kept: a cliff there would only mislead.
        posterior.learn(u[finite], values[finite])
        trend = posterior.surrogate.predict(u)
        filled = np.where(~finite & (np.sign(trend) == signs), trend, filled)
    return u[known], filled[known]
