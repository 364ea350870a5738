"""Finds runs that lie on one flat face of a limit state, such as one of a frame's collapse mechanisms."""

import numpy as np
import scipy

from relflow import Array

from .geometry import spread_out, squared_distances
from .kernel import Inputs

_SEEDS = 6
#: Beyond this the linear programs are slow, and seldom find a face.
_MOST_VARIABLES = 25
#: How near the plane a run must be, as a share of the typical value. Six printed digits pass.
_ON_PLANE = 1e-5


def largest_facet(inputs: Inputs, g: Array, side: int) -> Array | None:
    """The rows on a plane that no run lies above (side 1) or below (side −1), if too many to be chance, and not all."""
    dimension = inputs.u.shape[1]
    if len(g) < 2 * dimension + 10 or dimension > _MOST_VARIABLES or not g.any():
        return None
    values = side * g / (np.median(np.abs(g)) or np.abs(g).max())
    seeds = spread_out(inputs.u[::-1], _SEEDS)
    near = np.argsort(squared_distances(inputs.u[::-1][seeds], inputs.u), axis=1)[:, : 2 * dimension + 2]
    spaces = [inputs.u] if np.array_equal(inputs.u, inputs.x) else [inputs.u, inputs.x]
    best = max((_touching(points, values, rows) for points in spaces for rows in near), key=len)
    return best if dimension + 4 <= len(best) < len(g) else None


def _touching(points: Array, values: Array, near: Array) -> Array:
    """The rows on the plane that is lowest amid the rows ``near``, of those planes that no value exceeds."""
    terms = np.column_stack([points, np.ones(len(points))])
    plane = scipy.optimize.linprog(terms[near].mean(axis=0), A_ub=-terms, b_ub=-values, bounds=(None, None))
    return np.flatnonzero(terms @ plane.x - values <= _ON_PLANE) if plane.success else near[:0]
