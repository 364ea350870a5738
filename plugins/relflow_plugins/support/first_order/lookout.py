"""One batch of runs all round the origin, to catch failure that the known design points do not explain.

On a model FORM makes a single search, and in three dimensions or more its own probes seldom meet a second region.
"""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy

from relflow import Array, BudgetSpent, ModelError, Task

from ..design_points import DesignPoint
from ..design_points.directions import spread_directions
from ..design_points.search import accounted_for
from .modes import is_series

#: A plane at √(β² + 6) holds about a twenty-fifth as much as one at β.
_REACH = 6.0
#: The region must still be there where this share of its probability lies farther out.
_DEEP_SHARE = 0.15
_MOST_MIRRORED = 4
_ELSEWHERE = (
    "The surface is also crossed, or g is undefined, away from the known design points, which this pf leaves out. "
    "Search with `starts: 8` in form or system_form, or use `auto`."
)
_THIN = "The region behind the design point is thin, and this pf takes it as endless. Use `auto` or a sampler."


def lookout(
    task: Task, points: Sequence[DesignPoint], beta: float, explained: Callable[[Array], Array] | None = None
) -> list[str]:
    """Doubts about an answer ``beta`` built on ``points``. ``explained`` marks rows that it counts besides."""
    nearest, side = points[0], math.copysign(1, points[0].beta)
    if side < 0 and len(task.problem.system.names) > 1:  # its safe region does not lie beyond the planes
        return []
    u = math.sqrt(max(beta**2, nearest.beta**2) + _REACH) * _directions(nearest.alpha * side)
    u = u[~accounted_for(u, points)]
    u = u if explained is None else u[~explained(u)]
    depth = -scipy.special.ndtri_exp(math.log(_DEEP_SHARE) + scipy.special.log_ndtr(-abs(nearest.beta)))
    try:
        values = task.g(np.vstack([side * depth * nearest.alpha, u]))
    except (BudgetSpent, ModelError) as error:
        return [f"Other failure regions could not be looked for. {error}"]
    across = (values > 0) == (side < 0)
    thin = not across[0] and not nearest.corner and is_series(task)
    return [_THIN] * thin + [_ELSEWHERE] * bool(across[1:].any())


def one_plane_doubts(task: Task, points: Sequence[DesignPoint]) -> list[str]:
    """Doubts about taking the tangent plane at the nearest of ``points`` for the whole surface."""
    if len(task.problem.system.names) > 1 and not (is_series(task) and points[0].beta > 0):
        return ["One plane follows one limit state, and this system's pf turns on several. Use system_form."]
    return lookout(task, points, points[0].beta)


def _directions(outward: Array) -> Array:
    """The axes, some scattered directions, and ``outward`` mirrored in one or two of its leading variables."""
    n = len(outward)
    leading = [
        axis for axis in np.argsort(-np.abs(outward), kind="stable")[:_MOST_MIRRORED] if abs(outward[axis]) > 0.2
    ]
    flips = [*itertools.combinations(leading, 1), *itertools.combinations(leading, 2)]
    mirrored = [np.where(np.isin(np.arange(n), flip), -outward, outward) for flip in flips]
    return np.unique(np.vstack([spread_directions(n, 2 * n + 10), *mirrored]), axis=0)
