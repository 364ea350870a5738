"""Corrects a surrogate's pf by importance sampling on the true model.

The surrogate serves as a control variate, and runs are drawn where it may be wrong. The result is unbiased however
rough the limit state is. After Dubourg, Sudret and Deheeger (2013), "Metamodel-based importance sampling".
"""

import math

import numpy as np
import scipy

from relflow import Array

from .belief import Belief
from .pool import Pool
from .runs import Runs

#: Doubt is graded at these many standard deviations. Beyond the last, a safe prediction is taken on trust.
_GRADES = (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)
REACH = _GRADES[-1]
LEAST_DRAWS = 30


class Correction:
    """An estimate of what must be added to the surrogate's probability."""

    def __init__(self) -> None:
        self._terms: list[float] = []
        self._typical = 0.0

    def __len__(self) -> int:
        return len(self._terms)

    @property
    def shift(self) -> float:
        return float(np.mean(self._terms))

    @property
    def error(self) -> float:
        """The standard error. It allows for two more wrong predictions, lest a lucky start look exact."""
        return math.sqrt(np.var(self._terms) * len(self) + 2 * self._typical**2) / len(self)

    def draw(self, belief: Belief, pool: Pool, runs: Runs, count: int, rng: np.random.Generator) -> None:
        odds = _odds(pool)
        mass = pool.weights @ odds
        if not mass:
            self._terms += [0.0] * count
            return
        rows = _systematic(pool.weights * odds / mass, count, rng)
        self._typical = 2 * mass
        g = runs.run(pool.u[rows])
        wrong = (~(g > 0)).astype(float) - (pool.forecast.margin()[rows] <= 0)
        self._terms += list((wrong * mass / odds[rows])[~np.isnan(g) | belief.has_lost_region])


def draws_needed(pool: Pool, error: float) -> float:
    """For this standard error, if the surrogate judges its own errors well."""
    return (pool.weights @ _odds(pool) / error) ** 2


def _odds(pool: Pool) -> Array:
    """The root of the chance that each prediction has the wrong sign: the sampling density of least variance."""
    chance = np.where(pool.forecast.margin() <= 0, 3e-3, 0.0)
    # Student's t, since a surrogate that needs correcting is off by more than it expects.
    for inner, outer in reversed(list(zip((0.0, *_GRADES), _GRADES, strict=False))):
        chance[pool.forecast.in_doubt(outer)] = scipy.special.stdtr(5, -inner)
    return np.sqrt(chance)


def _systematic(chances: Array, count: int, rng: np.random.Generator) -> Array:
    """Evenly spaced draws, which repeat a point only if it outweighs the spacing."""
    return np.minimum(np.searchsorted(np.cumsum(chances), (rng.random() + np.arange(count)) / count), len(chances) - 1)
