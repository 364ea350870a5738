"""The probability that all of some planes fail."""

from typing import NamedTuple

import numpy as np
import scipy

from relflow import Array

from .bivariate import both_fail
from .lattice import SIZES, lattice
from .wedge import Wedge

_SHIFTS = 6
#: The most numbers drawn for one shift of a lattice.
_MOST_WORK = 250_000


class Probability(NamedTuple):
    value: float
    #: About three standard errors of the integration.
    error: float = 0.0


def all_fail(alphas: Array, betas: Array, rtol: float = 1e-5, atol: float = 0.0) -> Probability:
    """P(``alphas @ u >= betas`` in every row). The work is bounded, so ``error`` may exceed the tolerances."""
    if len(betas) == 1:
        return Probability(float(scipy.special.ndtr(-betas[0])))
    if len(betas) == 2:
        return Probability(float(both_fail(betas[0], betas[1], alphas[0] @ alphas[1])))
    wedge = Wedge(alphas, betas)
    # Only the probability of the last variable's interval counts, not the place within it.
    shifts = np.random.default_rng(0).random((_SHIFTS, len(wedge.axes) - 1))
    for size in SIZES:
        means = np.array([_mean_weight(wedge, size, shift) for shift in shifts])
        value = float(means.mean())
        error = 3 * value * float((means / value).std(ddof=1)) / _SHIFTS**0.5 if value else 0.0
        if (value and error <= max(rtol * value, atol)) or 4 * size * len(betas) > _MOST_WORK:
            break
    return Probability(min(value, 1.0), error)


def _mean_weight(wedge: Wedge, size: int, shift: Array) -> float:
    points, weights = lattice(size, shift)
    return float(wedge.draw(np.column_stack([points, np.zeros(size)]))[1] @ weights / weights.sum())
