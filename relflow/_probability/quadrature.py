"""Integrals of a function of one standard normal variable.

They use the trapezoidal rule, which converges geometrically for smooth functions and, unlike Gauss–Hermite, bears
a kink. It reaches as far into the tails as they matter.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from .._arrays import Array

HERMITE_TERMS = 128
_STEP = 1 / 32
_REACHES = (10, 20, 37)
_NEGLIGIBLE = 1e-13
#: A moment whose integrand still holds this share at the last node is taken not to exist.
_DIVERGENT = 1e-7


@np.errstate(all="ignore")
def moments_of(function: Callable[[Array], Array]) -> tuple[float, float, float, float]:
    """Mean, standard deviation, skewness and kurtosis."""
    reach, values = _sampled(function, 4)
    u, weights = _rule(reach)
    median, spread = values[len(u) // 2], np.ptp(values[np.abs(u) <= 3])
    z = (values - median) / spread
    exists = [_share_at_ends(z, weights, power) < _DIVERGENT for power in (1, 2, 3, 4)]
    centre = z @ weights
    second, third, fourth = (np.sum(((z - centre) * weights ** (1 / power)) ** power) for power in (2, 3, 4))
    return (
        median + spread * centre if exists[0] else math.nan,
        spread * np.sqrt(second) if exists[1] else math.inf,
        third / second**1.5 if exists[2] else math.nan,
        fourth / second**2 if exists[3] else math.inf,
    )


@np.errstate(all="ignore")
def hermite_coefficients(function: Callable[[Array], Array], std: float) -> Array:
    """The coefficients of function/std on the orthonormal Hermite polynomials, from the first degree up."""
    reach, values = _sampled(function, 2)
    return _weighted_polynomials(reach) @ ((values - values[len(values) // 2]) / std)


def _sampled(function: Callable[[Array], Array], power: int) -> tuple[int, Array]:
    for reach in _REACHES:
        u, weights = _rule(reach)
        values = function(u)
        z = (values - values[len(u) // 2]) / np.ptp(values[np.abs(u) <= 3])
        if _share_at_ends(z, weights, power) < _NEGLIGIBLE:
            break
    return reach, values


def _share_at_ends(z: Array, weights: Array, power: int) -> float:
    terms = (np.abs(z) * weights ** (1 / power)) ** power
    return (terms[0] + terms[-1]) / terms.sum()


@functools.cache
def _rule(reach: int) -> tuple[Array, Array]:
    u = np.arange(-reach, reach + _STEP / 2, _STEP)
    return u, np.exp(-u * u / 2) * _STEP / math.sqrt(2 * math.pi)


@functools.cache
def _weighted_polynomials(reach: int) -> Array:
    u, weights = _rule(reach)
    rows = [weights, weights * u]
    for degree in range(1, HERMITE_TERMS):
        rows.append((u * rows[-1] - math.sqrt(degree) * rows[-2]) / math.sqrt(degree + 1))
    return np.array(rows[1:])
