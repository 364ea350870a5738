"""Many adaptive Clenshaw–Curtis integrals against the normal density, carried out side by side.

The rule includes the ends of each panel, so a jump cannot hide between panels, and the error is read from the last
Chebyshev coefficients, which unlike the difference of two rules do not all vanish by chance.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from relflow import Array

from .lines import Indices

#: For each integral numbered and each abscissa, a row: the three outcomes' probabilities, then their error.
Integrand = Callable[[Indices, Array], Array]

_MOST_HALVINGS = 40
_MOST_PANELS = 2000
#: Beside a kink the coefficients fall slowly, so those beyond the last add up to more than the last few.
_SAFETY = 3


def integrate(integrand: Integrand, edges: Array, allowed: Callable[[Array], Array], degree: int) -> Array:
    """One row, like those of ``integrand``, for each row of ``edges``.

    ``allowed`` gives the error that each integral may have, from the present estimates.
    """
    count = len(edges)
    owner = np.repeat(np.arange(count), edges.shape[1] - 1)
    spans = np.column_stack([edges[:, :-1].ravel(), edges[:, 1:].ravel()])
    owner, spans = owner[spans[:, 1] > spans[:, 0]], spans[spans[:, 1] > spans[:, 0]]
    sums = _panels(integrand, owner, spans, degree)
    for _ in range(_MOST_HALVINGS):
        totals, panels = _by_owner(sums, owner, count), np.bincount(owner, minlength=count)
        limit = allowed(totals)
        open_ = (totals[:, -1] > limit) & (panels < _MOST_PANELS)
        # A panel whose error is no more than that of its own integrand gains nothing by being split.
        split = open_[owner] & (sums[:, -1] > (limit / np.maximum(panels, 1))[owner]) & (sums[:, -1] > sums[:, -2])
        if not split.any():
            break
        middles = spans[split].mean(axis=1)
        halves = np.column_stack([spans[split, 0], middles, middles, spans[split, 1]]).reshape(-1, 2)
        owners = np.repeat(owner[split], 2)
        sums = np.vstack([sums[~split], _panels(integrand, owners, halves, degree)])
        owner, spans = np.concatenate([owner[~split], owners]), np.vstack([spans[~split], halves])
    totals = _by_owner(sums, owner, count)
    return np.column_stack([totals[:, :3], totals[:, 3:].sum(axis=1)])


def _by_owner(sums: Array, owner: Indices, count: int) -> Array:
    totals = np.zeros((count, sums.shape[1]))
    np.add.at(totals, owner, sums)
    return totals


def _panels(integrand: Integrand, owner: Indices, spans: Array, degree: int) -> Array:
    """Each panel's integral of the integrand's four columns, and then the error of the rule."""
    nodes, weights, last_coefficients = _rule(degree)
    half = (spans[:, 1:] - spans[:, :1]) / 2
    t = spans[:, :1] + half * (1 + nodes)
    values = integrand(np.repeat(owner, len(nodes)), t.ravel()).reshape(*t.shape, 4)
    values = values * (half * np.exp(-t * t / 2) / math.sqrt(2 * math.pi))[..., None]
    errors = _SAFETY * np.abs(last_coefficients @ values[..., :3]).sum(axis=1)
    # The first column is the commonest outcome. It follows from the others, whose errors alone count.
    return np.column_stack([weights @ values, errors[:, 1:].sum(axis=1)])


@functools.cache
def _rule(degree: int) -> tuple[Array, Array, Array]:
    nodes = np.polynomial.chebyshev.chebpts2(degree + 1)
    coefficients = np.linalg.inv(np.polynomial.chebyshev.chebvander(nodes, degree))
    integrals = np.array([0 if order % 2 else 2 / (1 - order**2) for order in range(degree + 1)])
    return nodes, integrals @ coefficients, coefficients[-3:]
