"""What the surrogates of a problem's limit states say together, and how sure they are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from relflow import Array, MethodError, Surrogate, Task

from .gate import Region
from .posterior import CheckedSpread, Posterior, predicted
from .runs import Runs


@dataclass(frozen=True)
class Forecast:
    """A column for each part of each limit state, on any scale that keeps its sign."""

    mean: Array
    std: Array
    combine: Callable[[Array], Array]
    _margins: dict[float, Array] = field(default_factory=dict, init=False)

    def margin(self, sigmas: float = 0) -> Array:
        """The system's value with every part that many standard deviations above its mean."""
        if sigmas not in self._margins:
            self._margins[sigmas] = self.combine(self.mean + sigmas * self.std)
        return self._margins[sigmas]

    def in_doubt(self, sigmas: float) -> Array:
        return (self.margin(-sigmas) <= 0) & (self.margin(sigmas) > 0)


class Belief:
    """Its margin is at most zero wherever the structure fails, or the model gives no answer."""

    def __init__(self, task: Task, surrogates: Sequence[Surrogate]) -> None:
        self._task = task
        self.surrogates = surrogates
        self._limit_states = [each if isinstance(each, Posterior) else CheckedSpread(each) for each in surrogates]
        self._collapse: Region | None = None
        self._loss: Region | None = None

    def learn(self, runs: Runs) -> None:
        for column, posterior in enumerate(self._limit_states):
            u, values = runs.of_limit_state(column)
            if len(values) < 2:
                raise MethodError(
                    f"Only {len(values)} of {len(runs)} runs gave a finite value, too few to learn from. "
                    "Mend the model, or raise max_calls."
                )
            posterior.fit(u, values)
        known, systematic = ~np.isnan(runs.g), ~runs.lost_by_chance()
        self._collapse = self._region(self._collapse, runs.u[known], runs.g[known] == -np.inf)
        self._loss = self._region(self._loss, runs.u[systematic], ~known[systematic])

    def __call__(self, u: Array) -> Forecast:
        means, stds = zip(*(posterior.moments(u) for posterior in self._posteriors), strict=True)
        return Forecast(np.hstack(means), np.hstack(stds), self._combine)

    def margin(self, u: Array) -> Array:
        """As ``self(u).margin()``, but quicker."""
        return self._combine(self.means(u))

    def means(self, u: Array) -> Array:
        return np.hstack([posterior.means(u) for posterior in self._posteriors])

    def signs(self, u: Array) -> Array:
        """A column for each limit state, with the sign that it is expected to have."""
        return np.column_stack([posterior.join(posterior.means(u)) for posterior in self._limit_states])

    def floors(self, u: Array) -> Array:
        """The least value of the system, in its own units, that would be no surprise at each point."""
        lows = [predicted(each, u) - 3 * np.asarray(each.spread(u)) for each in self.surrogates]
        return self._task.problem.system.combine(np.column_stack(lows))

    @property
    def has_lost_region(self) -> bool:
        return self._loss is not None

    def is_lost(self, u: Array, sigmas: float = 0) -> Array:
        """Whether the model would give no answer at each point; with ``sigmas`` above zero, whether it may not."""
        if self._loss is None:
            return np.zeros(len(u), bool)
        mean, std = self._loss.moments(u)
        return (mean <= sigmas * std)[:, 0]

    def collapses(self, u: Array) -> Array:
        return self._collapse.means(u)[:, 0] <= 0 if self._collapse else np.zeros(len(u), bool)

    def leads(self, rng: np.random.Generator) -> Array | None:
        return next((u for posterior in self._limit_states if (u := posterior.leads(rng)) is not None), None)

    def covariances(self, u: Array, columns: Array) -> list[Array]:
        """Among the points ``u``, for each of these columns of a forecast."""
        owners = [(posterior, part) for posterior in self._posteriors for part in range(posterior.parts)]
        return [posterior.covariance(u, part) for posterior, part in (owners[column] for column in columns)]

    @property
    def _posteriors(self) -> list[Posterior]:
        return [*self._limit_states, *(region for region in (self._collapse, self._loss) if region)]

    def _region(self, region: Region | None, u: Array, inside: Array) -> Region | None:
        if not inside.any():
            return None
        region = region or Region(self._task)
        region.fit(u, np.where(inside, -1.0, 1.0))
        return region

    def _combine(self, columns: Array) -> Array:
        joined, start = [], 0
        for posterior in self._limit_states:
            joined.append(posterior.join(columns[:, start : start + posterior.parts]))
            start += posterior.parts
        margin = self._task.problem.system.combine(np.column_stack(joined))
        return reduce(np.minimum, columns[:, start:].T, margin)
