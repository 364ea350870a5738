"""A few more calls that show whether the tangent plane at a design point is a fair picture of the failure region."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array

from .directions import even_sample, spread_directions
from .hasofer_lind import norm
from .point import DesignPoint
from .search import is_across, radius_that_matters
from .surface import Surface

#: Below this direction cosine a variable has no effect at all, rather than a slight one.
_IDLE = 1e-6
_MOST_IDLE_AXES = 6
_SAMPLES_WHEN_FREE = 128


@dataclass(frozen=True)
class Findings:
    #: Roughly, the probability beyond the real surface over that beyond the plane.
    ratio: float
    #: Whether the region is still there some way behind the point.
    deep: bool
    #: A point across the surface on the opposite side of the origin, if there is one.
    opposite: Array | None
    #: A point from which a search should find a nearer design point, if there is one.
    nearer: Array | None
    undefined: bool


def probe(surface: Surface, point: DesignPoint) -> Findings:
    """Call g behind the point, opposite it, and beside it: 4 to 12 calls on a model, more where they are free."""
    side = 1.0 if surface.at_origin > 0 else -1.0
    outward, distance = side * point.alpha, abs(point.beta)
    behind = point.u + outward / max(distance, 1.0)
    opposite = -outward * _lookout_radius(distance)
    sideways = _sideways(outward, surface.thrifty)
    values = surface.values(np.concatenate([[behind, opposite], point.u + sideways]))
    surface.note(behind, values[0])
    across = is_across(surface, values)
    # How much farther out than the plane the surface lies beside the point; a collapse gives no distance.
    offsets = side * values[2:] / norm(point.gradient)
    if not np.isfinite(offsets).all():
        offsets = np.nan_to_num(offsets, nan=0.0, neginf=-0.5, posinf=1e3)
    squares = (sideways**2).sum(axis=1)
    reached = np.maximum(distance + offsets, 0) ** 2 + squares
    nearer = None
    if len(reached) and reached.min() < 0.995 * distance**2:
        nearer = (point.u + sideways[np.argmin(reached)]) * 1.02
    return Findings(
        ratio=_mean_tail_ratio(distance, offsets),
        deep=bool(across[0] or math.isnan(values[0])),
        opposite=opposite if across[1] else None,
        nearer=nearer,
        undefined=bool(math.isnan(values[1]) or np.isnan(values[2:][squares <= surface.dimension]).any()),
    )


def look_round(surface: Surface, point: DesignPoint) -> Array:
    """In two dimensions four more calls complete a ring round the origin. Gives those that lie across the surface."""
    if surface.dimension != 2 or not point.beta:
        return np.empty((0, surface.dimension))
    angles = math.atan2(point.u[1], point.u[0]) + np.radians([60, 120, 240, 300])
    ring = _lookout_radius(abs(point.beta)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return ring[is_across(surface, surface.values(ring))]


def look_along_idle(surface: Surface, point: DesignPoint) -> Array:
    """Points across the surface along the variables that have no effect at the design point.

    A model seldom takes a variable for nothing: it may well govern another failure mode, hidden behind a min().
    """
    idle = np.flatnonzero(np.abs(point.alpha) < _IDLE)
    if not len(idle):
        return np.empty((0, surface.dimension))
    few = len(idle) <= _MOST_IDLE_AXES
    axes = np.eye(len(idle)) if few else spread_directions(len(idle), 2 * _MOST_IDLE_AXES)[:_MOST_IDLE_AXES]
    # Modes tend to share loads, so start halfway to this one. Go a little far, since another will lie off these lines.
    u = np.tile(point.u / 2, (2 * len(axes), 1))
    u[:, idle] = (radius_that_matters(point.beta) + 1) * np.concatenate([axes, -axes])
    return u[is_across(surface, surface.values(u))]


def _lookout_radius(distance: float) -> float:
    """Far enough out to meet any region that holds a fair share of pf."""
    return (distance + radius_that_matters(distance)) / 2


def _sideways(normal: Array, thrifty: bool) -> Array:
    """Likely moves within the tangent plane: a fair sample of them if calls are free, else a telling few."""
    n = len(normal)
    if n == 1:
        return np.empty((0, 1))
    within = _orthogonal_moves(n - 1, min(max(2, n - 2), 10)) if thrifty else even_sample(n - 1, _SAMPLES_WHEN_FREE)
    moves = np.zeros((len(within), n))
    moves[:, 1:] = within
    # A Householder reflection turns the first axis into the normal.
    mirror = normal.copy()
    mirror[0] += math.copysign(1, normal[0])
    return moves - np.multiply.outer(moves @ mirror, 2 * mirror / (mirror @ mirror))


def _orthogonal_moves(dimension: int, count: int) -> Array:
    """Rows of a Hartley matrix. Being orthogonal, they cannot all miss the one direction that is curved."""
    angles = 2 * np.pi / dimension * np.multiply.outer(np.arange(min(count, dimension)), np.arange(dimension))
    rows = np.cos(angles) + np.sin(angles)
    return np.concatenate([rows, -rows])[:count]


def _mean_tail_ratio(distance: float, offsets: Array) -> float:
    plane = math.erfc(distance / math.sqrt(2))
    if not len(offsets) or plane == 0:
        return 1.0
    return sum(map(math.erfc, ((distance + offsets) / math.sqrt(2)).tolist())) / len(offsets) / plane
