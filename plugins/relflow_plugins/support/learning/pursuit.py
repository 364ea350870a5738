"""Follows an unexpected failure, far out, in toward its most likely point, on the true model alone.

Given one distant failure, a surrogate can explain it away as a distant region. Given a near one, it cannot.
"""

from collections.abc import Callable

import numpy as np

from relflow import Array

from .geometry import unit

Model = Callable[[Array], Array]

_STEP = 0.3
#: Each stride along the slope aims to leave this share of the depth, so as to stay where the same mode governs.
_DEPTHS = (0.4, 0.15, 0.15)
#: Runs for each halving of the variables: enough to single out a few that matter.
_TRIES = 5


def pursue(model: Model, u: Array, g: float, distance: float) -> None:
    """Run ``model`` at a trail of points from ``u``, where it gave ``g`` ≤ 0, to within ``distance`` if it can."""
    if np.isfinite(g):
        u = _along_slope(model, u, g)
    if np.linalg.norm(u) > distance + 1:
        _by_sign(model, u, distance)


def _along_slope(model: Model, u: Array, g: float) -> Array:
    """A step of FORM, then secant steps. Gives the nearest point seen to fail."""
    steps = np.where(u > 0, -_STEP, _STEP)
    values = model(u + np.diag(steps))
    slope = (np.where(np.isfinite(values), values, g) - g) / steps
    steepness = float(np.linalg.norm(slope))
    if not steepness:
        return u
    inward = unit(slope[None])[0]
    at = float(u @ inward)
    for depth in _DEPTHS:
        stride = -g * (1 - depth) / steepness
        tried = inward * min(at + stride, 0)
        if np.linalg.norm(tried) >= np.linalg.norm(u) - 0.05 or not -np.inf < (value := model(tried[None])[0]) <= 0:
            break
        steepness = (value - g) / stride if value > g else steepness
        u, g, at = tried, value, at + stride
    return u


def _by_sign(model: Model, u: Array, distance: float) -> None:
    """Where there is no slope to follow: put back at their medians the variables that failure can do without."""
    groups = [each for each in np.array_split(np.arange(len(u)), min(len(u), 4)) if len(u) > 1]
    for _ in range(_TRIES * int(np.log2(len(u)) + 1)):
        if not groups or np.linalg.norm(u) <= distance + 1:
            break
        group, tried = groups.pop(0), u.copy()
        tried[group] = 0
        if model(tried[None])[0] <= 0:
            u = tried
        elif len(group) > 1:
            groups += np.array_split(group, 2)
    safe, failing = 0.0, 1.0
    for _ in range(3):
        middle = (max(safe, 0.4) + failing) / 2
        safe, failing = (safe, middle) if model(middle * u[None])[0] <= 0 else (middle, failing)
