"""Follows up an unexpected run on the true model alone.

A surrogate can explain away one distant failure, or one low value. It cannot explain away a likely failure.
"""

from collections.abc import Callable

import numpy as np

from relflow import Array

from .geometry import unit

Model = Callable[[Array], Array]

_STEP, _SHORT_STEP = 0.3, 0.1
_LONGEST_STRIDE, _MOST_STRIDES = 0.7, 3
#: Each stride along the slope aims to leave this share of the depth, so as to stay where the same mode governs.
_DEPTHS = (0.4, 0.15, 0.15)
#: Runs for each halving of the variables: enough to single out a few that matter.
_TRIES = 5
#: Short of the known failure, so that failing there too is news.
_SEVERITY = 0.85


def pursue(model: Model, u: Array, g: float, distance: float) -> Array:
    """Run ``model`` inward from ``u``, where ``g`` ≤ 0, to ``distance`` if it can. Gives the nearest failure met."""
    if np.isfinite(g):
        u = _along_slope(model, u, g)
    return _by_sign(model, u, distance) if np.linalg.norm(u) > distance + 1 else u


def descend(model: Model, u: Array, g: float, likeliest: Array) -> None:
    """Run ``model`` downhill from ``u``, where it gave a ``g`` above zero, until it fails or stops falling.

    ``likeliest`` is the likeliest failure met elsewhere.
    """
    for _ in range(_MOST_STRIDES):
        slope = _slope(model, u, g, _SHORT_STEP)
        if not (steepness := np.linalg.norm(slope)):
            return
        stride = -slope / steepness * min(1.2 * g / steepness, _LONGEST_STRIDE)
        if (value := model((u + stride)[None])[0]) >= g:  # it may have stepped right across a narrow valley
            stride = stride / 3
            value = model((u + stride)[None])[0]
        if not value > 0:
            return
        if value >= g:
            break
        u, g = u + stride, value
    model(_along_valley(u, slope, likeliest))


def _along_valley(u: Array, slope: Array, likeliest: Array) -> Array:
    """Points that keep the steepest variable where it is, and make the others severe: as known, and by their slope."""
    steepest = np.arange(len(u)) == np.abs(slope).argmax()
    downhill = unit(-np.where(steepest, 0, slope)[None])[0] * np.linalg.norm(likeliest)
    return np.where(steepest, u, _SEVERITY * np.array([likeliest, downhill]))


def _slope(model: Model, u: Array, g: float, step: float) -> Array:
    steps = np.where(u > 0, -step, step)
    values = model(u + np.diag(steps))
    return (np.where(np.isfinite(values), values, g) - g) / steps


def _along_slope(model: Model, u: Array, g: float) -> Array:
    """A step of FORM, then secant steps. Gives the nearest point seen to fail."""
    slope = _slope(model, u, g, _STEP)
    steepness = float(np.linalg.norm(slope))
    if not steepness:
        return u
    inward = slope / steepness
    at = float(u @ inward)
    for depth in _DEPTHS:
        stride = -g * (1 - depth) / steepness
        tried = inward * min(at + stride, 0)
        if np.linalg.norm(tried) >= np.linalg.norm(u) - 0.05 or not -np.inf < (value := model(tried[None])[0]) <= 0:
            break
        steepness = (value - g) / stride if value > g else steepness
        u, g, at = tried, value, at + stride
    return u


def _by_sign(model: Model, u: Array, distance: float) -> Array:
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
    return failing * u
