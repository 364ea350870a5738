"""Finds design points: one from a given start, with fallbacks, or all that matter."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from relflow import Array, BudgetSpent, MethodError

from .batches import batches
from .cutting_planes import cutting_planes
from .directions import spread_blocks
from .hasofer_lind import Walk, hasofer_lind, norm
from .point import DesignPoint
from .surface import Surface

#: A design point at √(β² + 4) holds about a tenth as much probability as one at β.
RIVAL_REACH = 4.0
_STARTS = 12
_SCOUTING_RADII = (2.0, 4.0, 7.0)
_FAR_RADII = (12.0, 20.0, 35.0)
_MOST_RESTARTS = 3
_BISECTIONS = 3
_PATIENCE = 3


def search(surface: Surface, start: Array | None = None, walk: Walk | None = None) -> DesignPoint:
    """The design point reached from ``start``, by default the origin. Raises MethodError if there is none."""
    walk = walk or Walk()
    if math.isnan(surface.at_origin):
        raise MethodError("g is undefined (NaN) with every variable at its median. Check the limit state there.")
    try:
        for u, value in _starts(surface, start):
            if point := descend(surface, u, value, walk):
                return point
    except BudgetSpent:
        raise
    except MethodError as error:
        raise MethodError(f"{error} {_diagnosis(surface, 'Raise max_iterations, or use `auto`.')}") from error
    rough = "g may be flat, stepped or noisy: set a larger difference_step, or use `auto` or a sampler."
    raise MethodError(f"The search found no design point. {_diagnosis(surface, rough)}")


def descend(surface: Surface, u: Array, value: float, walk: Walk) -> DesignPoint | None:
    """A local search alone. The point must face the origin: the far side of a failure region is no design point."""
    start = len(walk.path)
    point = hasofer_lind(surface, walk.visit(surface, u, value), walk, _PATIENCE)
    if point is None and (len(walk.path) > start + 1 or _has_crossed(surface)):
        stalled = walk.path[-1]
        closest = min(walk.path[start:], key=lambda at: abs(at.value))
        point = cutting_planes(surface, [closest], walk)
        point = point or hasofer_lind(surface, stalled, walk, 4 * _PATIENCE)
    while point is None and walk.path[-1].gradient.any() and surface.coarsen():
        point = hasofer_lind(surface, walk.visit(surface, *walk.path[-1][:2]), walk, _PATIENCE)
    if point and abs(point.beta) > 1e-6 and (point.beta > 0) != (surface.at_origin > 0):
        surface.note(0.98 * point.u, -surface.at_origin)
        return None
    return point


def usual_starts(surface: Surface) -> int:
    """How many searches to make when the user has not said."""
    return 1 if surface.thrifty else _STARTS


def find_points(surface: Surface, starts: int = _STARTS, first: DesignPoint | None = None) -> list[DesignPoint]:
    """The design points that up to ``starts`` searches find, nearest first.

    Each further search starts from a failing point that no design point found so far accounts for.
    """
    points = [first or search(surface)]
    if starts > 1 and points[0].beta:
        leads = _leads(surface, points[0], starts)
        for _ in range(starts - 1):
            leads = leads[~accounted_for(leads, points)]
            if not len(leads):
                break
            point = follow(surface, leads[0])
            if point and all(norm(point.u - known.u) > 0.1 * max(1, abs(known.beta)) for known in points):
                points.append(point)
            leads = leads[leads @ leads[0] < 0.9 * np.linalg.norm(leads, axis=1) * norm(leads[0])]
    return sorted(points, key=lambda point: round(abs(point.beta), 7))


def follow(surface: Surface, lead: Array) -> DesignPoint | None:
    """The design point reached from where the ray to ``lead``, a point across the surface, meets it."""
    u, value = _crossing(surface, lead)
    try:
        return descend(surface, u, value, Walk(max_iterations=50)) if math.isfinite(value) else None
    except BudgetSpent:
        raise
    except MethodError:
        return None


def accounted_for(u: Array, points: Sequence[DesignPoint]) -> Array:
    """Whether each row lies beyond some point's tangent plane, or so near it that mild curvature would explain it."""
    margin = 0.2 * np.linalg.norm(u, axis=1)
    depths = [math.copysign(1, point.beta) * (u @ point.alpha - point.beta) for point in points]
    return np.max(depths, axis=0) > -margin


def radius_that_matters(beta: float) -> float:
    """Another design point beyond this radius would add less than about 1 % to pf."""
    return math.sqrt(beta**2 + 8)


def is_across(surface: Surface, values: Array) -> Array:
    """Whether each value lies on the other side of the surface from the origin."""
    return values <= 0 if surface.at_origin > 0 else values > 0


def _leads(surface: Surface, point: DesignPoint, starts: int) -> Array:
    n = surface.dimension
    spread = 4 * starts if surface.thrifty else min(32 * n, 2 * n + 256)
    # Symmetry is the commonest source of a second point: try the first one mirrored in each variable that matters.
    own = point.u / norm(point.u)
    mirrored = np.where(np.flatnonzero(np.abs(own) > 0.2)[:, None] == np.arange(n), -own, own)
    radii = [radius_that_matters(point.beta) * factor for factor in ((1.0,) if surface.thrifty else (0.75, 1.0, 1.5))]
    blocks = (radius * block for radius in radii for block in chain([-own[None], mirrored], spread_blocks(n, spread)))
    seen, leads = [], []
    for u in batches(surface.task, len(radii) * (1 + len(mirrored) + spread), blocks):
        seen.append(surface.values(u))
        leads.append(u[is_across(surface, seen[-1])])
    values = np.concatenate(seen)
    across = np.flatnonzero(is_across(surface, values))
    return np.concatenate(leads)[np.lexsort((-np.abs(values[across]), across // (len(values) // len(radii))))]


def _starts(surface: Surface, start: Array | None) -> Iterator[tuple[Array, float]]:
    first = (np.zeros(surface.dimension), surface.at_origin) if start is None else (start, surface.value(start))
    if math.isfinite(first[1]):
        yield first
    tried = None
    for _ in range(_MOST_RESTARTS):
        lead = surface.nearest.get(surface.at_origin > 0)
        if lead is None or lead is tried:
            lead = _scout(surface, beyond=tried)
        if lead is None:
            return
        u, value = _crossing(surface, lead) if _has_crossed(surface) else (lead, surface.value(lead))
        tried = surface.nearest.get(surface.at_origin > 0, lead)
        if math.isfinite(value):
            yield u, value


def _scout(surface: Surface, beyond: Array | None) -> Array | None:
    """A point across the surface in a new direction, or else one that is clearly on the way there."""
    if beyond is not None and not _has_crossed(surface):
        return None
    side = 1.0 if surface.at_origin > 0 else -1.0
    best, least = None, side * surface.at_origin
    for radius in _SCOUTING_RADII + (() if surface.thrifty else _FAR_RADII):
        u, value = _furthest_on(surface, side, radius, beyond)
        surface.note(u, value)
        if side * value < least:
            best, least = u, side * value
        if least <= (0.9 * side * surface.at_origin if beyond is None and surface.thrifty else 0):
            break
    return best


def _furthest_on(surface: Surface, side: float, radius: float, beyond: Array | None) -> tuple[Array, float]:
    """The point at this radius, away from ``beyond``, at which g has gone furthest toward the other side."""
    count = 2 * int(radius) if surface.thrifty else 2 * surface.dimension + 64
    blocks = spread_blocks(surface.dimension, count)
    if beyond is not None:
        blocks = (block[block @ beyond < 0.9 * norm(beyond)] for block in blocks)
    found = []
    for directions in batches(surface.task, count, blocks):
        values = surface.values(radius * directions)
        ranks = np.nan_to_num(side * values, nan=np.inf)
        index = int(np.argmin(ranks))
        found.append((ranks[index], radius * directions[index], values[index]))
    return min(found, key=lambda each: each[0])[1:]


def _crossing(surface: Surface, lead: Array) -> tuple[Array, float]:
    """A point just across the surface, on the ray from the origin to ``lead``."""
    near, far, far_value = 0.0, 1.0, None
    for _ in range(_BISECTIONS if surface.thrifty else 1):
        shares = np.linspace(near, far, 3 if surface.thrifty else 66)[1:-1]
        values = surface.values(shares[:, None] * lead)
        across = np.flatnonzero(is_across(surface, values))
        if len(across):
            far, far_value = shares[across[0]], float(values[across[0]])
        else:
            near = shares[-1]
    u = far * lead
    value = surface.value(u) if far_value is None else far_value
    surface.note(u, value)
    return u, value


def _has_crossed(surface: Surface) -> bool:
    return len(surface.nearest) == 2


def _diagnosis(surface: Surface, otherwise: str) -> str:
    if not _has_crossed(surface) and surface.at_origin > 0:
        return (
            "g was positive at every point tried, so it may be that the structure never fails. Check the limit state."
        )
    if not _has_crossed(surface):
        return "g was at most zero at every point tried, so it may be that the structure always fails. Check its sign."
    if surface.collapsed:
        return "Runs collapse before g falls to zero, which leaves no slope to follow. Use `auto` or a sampler."
    return otherwise
