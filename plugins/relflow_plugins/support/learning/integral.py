"""The probability that a cheap function is at most zero, by adaptive importance sampling."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array

from ..sampling.failures import effective_count
from .density import Density
from .search import Score

#: Numbers held at once, and the most failing points kept to describe the failure region.
_BATCH_NUMBERS = 1_000_000
_KEPT_NUMBERS = 2_000_000
_ADAPTATIONS = 2


@dataclass(frozen=True)
class Integral:
    pf: float
    cov: float
    #: A weighted sample of the failure region.
    u: Array
    weights: Array


def integrate(score: Score, density: Density, target_cov: float, most: int, rng: np.random.Generator) -> Integral:
    """Tune ``density``, then sample it until the estimate has ``target_cov`` or ``most`` points are spent."""
    given, dimension = density, density.dimension
    size = max(min(10_000, _BATCH_NUMBERS // dimension), 2000)
    for _ in range(_ADAPTATIONS):
        u, weights = density.draw(size // 2, rng)
        inside = ~(score(u) > 0) & (weights > 0)
        if effective_count(weights[inside]) >= 5:
            density = Density.fitted(u[inside], weights[inside], rng, most=3000).blend(given, 0.25)
    return _sample(score, density, target_cov, most, size, rng)


def _sample(
    score: Score, density: Density, target_cov: float, most: int, size: int, rng: np.random.Generator
) -> Integral:
    total = squares = 0.0
    count, cov = 0, math.inf
    points: list[Array] = []
    kept: list[Array] = []
    # With a single batch, a rare heavy weight could easily be missing from the estimate of the error.
    while count < most and (cov > target_cov or count < 2 * size):
        u, weights = density.draw(size, rng)
        inside = score(u) <= 0
        failed = weights.compress(inside)
        total, squares, count = total + failed.sum(), squares + failed @ failed, count + size
        cov = math.sqrt(max(squares / total**2 - 1 / count, 0)) if total > 1e-150 else math.inf
        if sum(each.size for each in points) < _KEPT_NUMBERS:
            points.append(u.compress(inside, axis=0))
            kept.append(failed)
    return Integral(min(total / count, 1.0), cov, np.vstack(points), np.concatenate(kept))
