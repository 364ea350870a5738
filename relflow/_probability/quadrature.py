"""Moments of a function of one standard normal variable."""

import math
from collections.abc import Callable

import numpy as np

from .._arrays import Array

_STEP = 1 / 32
_REACHES = (10, 20, 37)
_NEGLIGIBLE = 1e-12
#: A moment whose integrand still holds this share at the last node is taken not to exist.
_DIVERGENT = 1e-7


@np.errstate(all="ignore")
def moments_of(function: Callable[[Array], Array]) -> tuple[float, float, float, float]:
    """Mean, standard deviation, skewness and kurtosis, by the trapezoidal rule.

    The rule converges geometrically for smooth functions, and reaches as far into the tails as they matter.
    """
    for reach in _REACHES:
        u = np.arange(-reach, reach + _STEP / 2, _STEP)
        x, weights = function(u), np.exp(-u * u / 2) * _STEP / math.sqrt(2 * math.pi)
        median, spread = x[len(u) // 2], np.ptp(x[np.abs(u) <= 1])
        z = (x - median) / spread
        lower, upper = np.array([_shares_at_ends(z, weights, power) for power in (1, 2, 3, 4)]).T
        if lower[3] + upper[3] < _NEGLIGIBLE:
            break
    exists = lower + upper < _DIVERGENT
    if not exists[0]:
        return math.nan, math.inf, math.nan, math.inf
    centre = z @ weights
    second, third, fourth = (np.sum(((z - centre) * weights ** (1 / power)) ** power) for power in (2, 3, 4))
    return (
        median + spread * centre,
        spread * np.sqrt(second) if exists[1] else math.inf,
        third / second**1.5 if exists[2] else math.nan,
        fourth / second**2 if exists[3] else math.inf,
    )


def _shares_at_ends(z: Array, weights: Array, power: int) -> Array:
    terms = (np.abs(z) * weights ** (1 / power)) ** power
    return terms[[0, -1]] / terms.sum()
