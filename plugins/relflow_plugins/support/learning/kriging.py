"""Kriging that follows a growing set of runs, and parts into pieces at kinks and jumps."""

import numpy as np

from relflow import Array, Surrogate, Task

from .coordinates import Coordinates
from .leads import leads
from .patchwork import Patchwork
from .posterior import Posterior
from .splitting import best_split, with_newcomer

#: A search for kinks costs many fits. It waits until the runs have grown by this factor, or less after a surprise.
_GROWTH, _GROWTH_IF_SURPRISED, _SURPRISE = 1.25, 1.05, 4
_RECENT = 4


class Kriging(Surrogate, Posterior):
    model: Patchwork

    def __init__(self, task: Task) -> None:
        self._coordinates = Coordinates(task)
        self._reviewed_at = 0
        self._misses = np.empty(0)

    def fit(self, u: Array, g: Array) -> None:
        inputs = self._coordinates(u)
        if not self._reviewed_at or not np.array_equal(g[: len(self.model.g)], self.model.g):
            self.model, self._reviewed_at = best_split(Patchwork.whole(inputs, g)), len(g)
        elif len(g) > len(self.model.g):
            extended, misses = self.model.extended(inputs, g)
            self.model = with_newcomer(self.model, extended)
            self._misses = np.concatenate([self._misses, misses])[-max(_RECENT, len(g) // 5) :]
            if len(g) >= self._reviewed_at * (_GROWTH_IF_SURPRISED if misses.max() > _SURPRISE else _GROWTH):
                self.model, self._reviewed_at = best_split(self.model, afresh=True), len(g)

    def predict(self, u: Array) -> Array:
        return self.model.governing(self.means(u))[0]

    def spread(self, u: Array) -> Array:
        means, stds = self.moments(u)
        _, which = self.model.governing(means)
        halves = [
            (piece.warp.inverse(mean + std) - piece.warp.inverse(mean - std)) / 2
            for piece, mean, std in zip(self.model.pieces, means.T, stds.T, strict=False)
        ]
        return np.array(halves)[which, np.arange(len(u))]

    @property
    def parts(self) -> int:
        return len(self.model.processes)

    def join(self, columns: Array) -> Array:
        return self.model.join(columns)

    def leads(self, rng: np.random.Generator) -> Array | None:
        return leads(self.model, self._coordinates, rng)

    def means(self, u: Array) -> Array:
        at = self._coordinates(u)
        return np.column_stack([process.mean(at) for process in self.model.processes])

    def moments(self, u: Array) -> tuple[Array, Array]:
        at = self._coordinates(u)
        means, stds = zip(*(process.moments(at) for process in self.model.processes), strict=True)
        return np.column_stack(means), np.column_stack(stds) * self._caution

    @property
    def _caution(self) -> float:
        """The factor by which the latest runs have shown the process to be too sure of itself."""
        return float(np.sqrt(np.mean(np.minimum(self._misses, _SURPRISE) ** 2)).clip(1)) if len(self._misses) else 1.0

    def covariance(self, u: Array, part: int) -> Array:
        return self.model.processes[part].covariance(self._coordinates(u))
