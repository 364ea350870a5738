"""The joint design point of limit states that must fail together, and their tangent planes there.

The search is Hasofer and Lind's with several constraints, as in Hohenbichler, Gollwitzer, Kruse and Rackwitz (1987).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relflow import Array, MethodError

from ..design_points import Surface
from ..multinormal.wedge import nearest_point

_MOST_ITERATIONS = 100
#: A plane farther than this from the joint design point takes next to nothing from the region.
_REACH = 3.0


@dataclass(frozen=True)
class Planes:
    """Row i fails where ``alphas[i] @ u >= betas[i]``, and g falls by ``slopes[i]`` for each unit along it."""

    alphas: Array
    betas: Array
    slopes: Array

    def gaps(self, u: Array) -> Array:
        return self.betas - self.alphas @ u


def offsets(surfaces: Sequence[Surface], planes: Planes, u: Array) -> Array:
    """How far ``u`` is from failing each limit state, in standard deviations."""
    return np.array([surface.values(u[None])[0] for surface in surfaces]) / planes.slopes


def tolerance(surfaces: Sequence[Surface]) -> float:
    return min(max(5e-3, *(surface.step for surface in surfaces)), 0.1) if surfaces[0].thrifty else 1e-5


def joint_planes(surfaces: Sequence[Surface], u: Array) -> Planes | None:
    """The planes at the joint design point reached from ``u``. None if on the way they have no point in common."""
    for _ in range(_MOST_ITERATIONS):
        planes = _tangents(surfaces, [u] * len(surfaces))
        if (found := nearest_point(planes.alphas, planes.betas)) is None:
            return None
        move, multipliers = found[0] - u, found[1]
        landing = None if np.linalg.norm(move) <= tolerance(surfaces) else _step(surfaces, planes, u, move, multipliers)
        if landing is None:
            if np.linalg.norm(move) > max(0.02, 3 * tolerance(surfaces)):
                break
            return _tangents(surfaces, _footholds(surfaces, planes, u, multipliers))
        u = landing
    raise MethodError("The search for the joint design point did not settle.")


def _tangents(surfaces: Sequence[Surface], points: Sequence[Array]) -> Planes:
    values = np.array([surface.values(u[None])[0] for surface, u in zip(surfaces, points, strict=True)])
    gradients = np.array([surface.gradient(u, g) for surface, u, g in zip(surfaces, points, values, strict=True)])
    slopes = np.linalg.norm(gradients, axis=1)
    if not (np.isfinite(values).all() and (slopes > 0).all() and np.isfinite(slopes).all()):
        raise MethodError("A limit state is undefined or flat on the way to the joint design point.")
    alphas = -gradients / slopes[:, None]
    return Planes(alphas, values / slopes + (alphas * points).sum(axis=1), slopes)


def _step(surfaces: Sequence[Surface], planes: Planes, u: Array, move: Array, multipliers: Array) -> Array | None:
    """Backtrack until the distance, with a penalty for each limit state that holds, has fallen."""
    weights = 2 * multipliers + 1
    violation = weights @ np.maximum(planes.gaps(u), 0)
    share = min(1.0, 6 / float(np.linalg.norm(move)))
    for _ in range(12):
        trial = u + share * move
        merit = (trial @ trial - u @ u) / 2 + weights @ np.maximum(offsets(surfaces, planes, trial), 0) - violation
        if merit <= 0.1 * share * (u @ move - violation):
            return trial
        share /= 2
    return None


def _footholds(surfaces: Sequence[Surface], planes: Planes, u: Array, multipliers: Array) -> list[Array]:
    """Where to linearise each limit state: at ``u`` if it is active, else where its normal meets its own surface."""
    return [
        u if multiplier > 0 or not -_REACH < gap < -0.05 else _foothold(surface, u, alpha, gap, slope)
        for surface, multiplier, alpha, gap, slope in zip(
            surfaces, multipliers, planes.alphas, planes.gaps(u), planes.slopes, strict=True
        )
    ]


def _foothold(surface: Surface, u: Array, alpha: Array, gap: float, slope: float) -> Array:
    before, before_value, distance = 0.0, float(gap), float(gap)
    for _ in range(6):
        value = float(surface.values((u + distance * alpha)[None])[0]) / slope
        if abs(value) < 0.01:
            return u + distance * alpha
        if not math.isfinite(value) or value == before_value:
            break
        secant = distance - value * (distance - before) / (value - before_value)
        before, before_value, distance = distance, value, secant
        if not -2 * _REACH < distance < 0:
            break
    return u
