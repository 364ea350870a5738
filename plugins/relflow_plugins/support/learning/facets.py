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
    best = max((_most_on_a_plane(points, values, near) for points in spaces), key=len)
    return best if dimension + 4 <= len(best) < len(g) else None


def _most_on_a_plane(points: Array, values: Array, near: Array) -> Array:
    # The groups share one linear program, as setting one up takes longer than solving it.
    best = _touching(points, values, near)
    if len(best) in (points.shape[1] + 1, len(values)):
        return best
    # Here several planes may tie, and which of them a group gets must not depend on the other groups.
    return max((_touching(points, values, rows[None]) for rows in near), key=len)


def _touching(points: Array, values: Array, near: Array) -> Array:
    """Of the planes that no value exceeds, one is lowest amid each group in ``near``. Gives the most rows on one."""
    terms = np.column_stack([points, np.ones(len(points))])
    above = (np.kron(np.eye(len(near)), -terms), -np.inf, np.tile(-values, len(near)))
    found = scipy.optimize.milp(terms[near].mean(axis=1).ravel(), constraints=above, bounds=(-np.inf, np.inf))
    if not found.success:
        return near[0, :0]
    planes = found.x.reshape(len(near), -1)
    return max((np.flatnonzero(terms @ plane - values <= _ON_PLANE) for plane in planes), key=len)
