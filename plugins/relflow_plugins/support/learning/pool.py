"""Weighted points that cover everything that may fail, on which the surrogate's answer and its error are measured."""

from dataclasses import dataclass

import numpy as np

from relflow import Array

from ..sampling.failures import effective_count
from .belief import Belief, Forecast
from .density import Density
from .geometry import spread_out
from .runs import Runs
from .search import Score, design_points, find_region

#: The band on pf moves every limit state this many standard deviations either way.
SIGMAS = 2.0
_ENOUGH = 60
_PARTICLES = 300
#: Beyond this a failed run lies too far from the bulk of its mode to serve as a centre, and a refit can lose a mode.
_FEW_VARIABLES = 8


@dataclass(frozen=True)
class Pool:
    """The sum of the weights over an event estimates its probability."""

    u: Array
    weights: Array
    forecast: Forecast

    def probability(self, sigmas: float = 0) -> float:
        return min(float(self.weights @ (self.forecast.margin(sigmas) <= 0)), 1.0)

    def scatter(self) -> float:
        """About the coefficient of variation of ``probability()``."""
        return max(effective_count(self.weights[self.forecast.margin() <= 0]), 1) ** -0.5

    def band(self, sigmas: float = SIGMAS) -> tuple[float, float, float]:
        return self.probability(sigmas), self.probability(), self.probability(-sigmas)


class Sampler:
    """Follows the region from round to round, and searches afresh only when it has lost it or is asked to."""

    def __init__(self, belief: Belief, runs: Runs, rng: np.random.Generator) -> None:
        self._belief, self._runs, self._rng = belief, runs, rng
        self._dimension = runs.u.shape[1]
        self.density: Density | None = None

    def pool(self, sigmas: float = SIGMAS, size: int = 2500, search: bool = False) -> Pool:
        if self.density is not None and not search:
            pool, count = self._draw(size, sigmas)
            if count >= _ENOUGH:
                return pool
        found = find_region(lambda u: self._belief(u).margin(-sigmas), self._dimension, _PARTICLES, self._rng)
        if found is not None:
            self.density = found if self.density is None else self.density.blend(found, 0.5)
            self._draw(size, sigmas)
        return self._draw(size, sigmas)[0]

    def follow(self, u: Array, weights: Array) -> None:
        """From now on, sample around these weighted points."""
        self.density = Density.fitted(u, weights, self._rng)

    def covering(self) -> Density:
        """The present density, with a share for far and wide, and one for each mode seen to fail."""
        wide = Density.wide(self._dimension)
        density = wide if self.density is None else self.density.blend(wide, 0.15)
        failed = self._runs.u[self._runs.g <= 0]
        if not len(failed):
            return density
        if self._dimension > _FEW_VARIABLES and len(centres := design_points(self._belief.means, failed)):
            return density.blend(Density.around(centres), 0.3)
        return density.blend(Density.around(failed[spread_out(failed, 6, 1.0)]), 0.1)

    def covering_with(self, score: Score) -> Density:
        """As ``covering``, and also all that a fresh search finds of ``score ≤ 0``."""
        found = find_region(score, self._dimension, _PARTICLES, self._rng)
        return self.covering().blend(found, 0.4) if found else self.covering()

    def _draw(self, size: int, sigmas: float) -> tuple[Pool, float]:
        u, weights = self.covering().draw(size, self._rng)
        pool = Pool(u, weights / size, self._belief(u))
        inside = (pool.forecast.margin(-sigmas) <= 0) & (weights > 0)
        u, weights = u.compress(inside, axis=0), weights.compress(inside)
        if len(u) >= 5:
            self.follow(u, weights)
        return pool, effective_count(weights)
