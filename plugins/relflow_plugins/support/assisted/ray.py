"""Brings a point onto the limit state by linear interpolation along its ray from the origin."""

import math

import numpy as np

from relflow import Array

from ..design_points import Surface

_MOST_RUNS = 4
#: One step may scale the point by no more than this, as g is seldom linear for long.
_LEAST_FACTOR, _MOST_FACTOR = 0.5, 1.25


def onto_surface(surface: Surface, u: Array, g: float, near_enough: float) -> Array:
    """A multiple of ``u``, where g is ``g``. The model is run only while a step is longer than ``near_enough``."""
    radius = float(np.linalg.norm(u))
    seen = [(0.0, surface.at_origin), (1.0, g)]
    share = 1.0
    for _ in range(_MOST_RUNS):
        last, share = share, _next_share(seen)
        if abs(share - last) * radius <= near_enough:
            break
        value = surface.value(share * u)
        if not math.isfinite(value):
            return last * u
        seen.append((share, value))
    return share * u


def _next_share(seen: list[tuple[float, float]]) -> float:
    """The secant through the last two runs, kept between the nearest runs on either side of the surface."""
    (before, g_before), (last, g_last) = seen[-2:]
    at_origin = seen[0][1]
    beyond = min((share for share, g in seen if g * at_origin <= 0), default=math.inf)
    within = max((share for share, _ in seen if share < beyond), default=0.0)
    secant = last - g_last * (last - before) / (g_last - g_before) if g_last != g_before else math.nan
    if not within <= secant <= beyond:
        secant = (within + beyond) / 2 if beyond < math.inf else last
    return min(max(secant, _LEAST_FACTOR * last), _MOST_FACTOR * last)
