"""Each cut set as a region bounded by planes."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from relflow import Array, BudgetSpent, MethodError

from ..design_points import DesignPoint, Surface
from ..multinormal.wedge import nearest_point
from .joint import Planes, joint_planes, offsets, tolerance
from .modes import NEVER, Mode

_MOST_BRANCHES = 16


@dataclass(frozen=True)
class Region:
    """One connected part of a cut set's failure. Row i of ``planes`` stands for ``modes[i]``."""

    cut: tuple[int, ...]
    modes: Sequence[Mode]
    planes: Planes
    #: Whether the planes were taken at a joint design point, and not at each mode's own.
    joint: bool = False
    doubt: str | None = None

    @cached_property
    def nearest(self) -> tuple[Array, Array] | None:
        return nearest_point(self.planes.alphas, self.planes.betas)

    @cached_property
    def point(self) -> DesignPoint | None:
        if self.nearest is None or self.planes.betas.max() >= NEVER:
            return None
        u, multipliers = self.nearest
        row = int(np.argmax(multipliers if multipliers.any() else self.planes.betas))
        if np.count_nonzero(multipliers) > 1:
            return DesignPoint.at(u, -self.planes.slopes[row] * u / np.linalg.norm(u), corner=True)
        alpha, beta = self.planes.alphas[row], float(self.planes.betas[row])
        corner = not self.joint and any(point.corner for point in self.modes[row].points)
        return DesignPoint(beta * alpha, beta, alpha, -self.planes.slopes[row] * alpha, corner)

    @property
    def surfaces(self) -> list[Surface]:
        return [mode.surface for mode in self.modes]


def regions(cut: tuple[int, ...], modes: Sequence[Mode], farthest: float) -> list[Region]:
    """A region for each way of picking one branch of every mode. One beyond ``farthest`` is not worth a search."""
    members = [modes[index] for index in cut]
    # A mode that always fails sets no limit.
    members = [mode for mode in members if mode.points[0].beta > -NEVER] or members[:1]
    found: list[Region] = []
    for region in _by_own_planes(cut, members):
        if len(members) > 1 and region.planes.betas.max() < min(farthest, NEVER):
            region = _at_joint_point(region)
        if not any(_same(region, other) for other in found):
            found.append(region)
    if math.prod(len(mode.branches) for mode in members) > _MOST_BRANCHES:
        found[0] = replace(found[0], doubt="Its limit states have too many design points to try every combination.")
    return found


def _by_own_planes(cut: tuple[int, ...], members: list[Mode]) -> Iterator[Region]:
    for branches in itertools.islice(itertools.product(*(mode.branches for mode in members)), _MOST_BRANCHES):
        rows = [(mode, point) for mode, branch in zip(members, branches, strict=True) for point in branch]
        alphas, betas = np.array([point.alpha for _, point in rows]), np.array([point.beta for _, point in rows])
        slopes = np.array([np.linalg.norm(point.gradient) for _, point in rows])
        yield Region(cut, [mode for mode, _ in rows], Planes(alphas, betas, slopes))


def _at_joint_point(region: Region) -> Region:
    own = region.planes
    # One tangent cannot describe a mode that is safe on several sides, so such a mode keeps its own planes.
    surfaces = [
        cast(Surface, _Plane(mode.surface, own, row)) if len(mode.branches[0]) > 1 else mode.surface
        for row, mode in enumerate(region.modes)
    ]
    if own.betas.max() <= 0:  # the origin itself lies in the region
        return region
    # Planes with no common point are tested off their normals, where any bend would show.
    u = own.betas @ own.alphas / len(own.betas) + 0.5 if region.nearest is None else region.nearest[0]
    if np.abs(offsets(surfaces, own, u) - own.gaps(u)).max() <= tolerance(surfaces):
        return region
    try:
        planes = joint_planes(surfaces, u)
    except BudgetSpent:
        raise
    except MethodError as error:
        return replace(region, doubt=f"{error} Each limit state is linearised at its own design point instead.")
    if planes is None:
        return replace(region, doubt="No point was found at which its limit states fail together, yet one may exist.")
    return replace(region, planes=planes, joint=True)


class _Plane:
    """One row of ``planes``, in the place of the surface that it stands for."""

    def __init__(self, surface: Surface, planes: Planes, row: int) -> None:
        self.step, self.thrifty = surface.step, surface.thrifty
        self._gradient = -planes.slopes[row] * planes.alphas[row]
        self._at_origin = planes.slopes[row] * planes.betas[row]

    def values(self, u: Array) -> Array:
        return self._at_origin + u @ self._gradient

    def gradient(self, u: Array, value: float) -> Array:
        return self._gradient


def _same(one: Region, other: Region) -> bool:
    return bool(one.point and other.point and np.linalg.norm(one.point.u - other.point.u) < 0.1)
