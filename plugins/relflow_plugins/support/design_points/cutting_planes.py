"""The fallback optimiser: Kelley's cutting planes, which settle on the corners where Hasofer–Lind stalls."""

import numpy as np

from relflow import Array

from ..multinormal.wedge import nearest_point
from .hasofer_lind import Iterate, Walk, has_slope, norm
from .point import DesignPoint
from .surface import Surface

_MOST_CUTS = 20
_LONGEST_MOVE = 3.0


def cutting_planes(surface: Surface, cuts: list[Iterate], walk: Walk) -> DesignPoint | None:
    """Move again and again to the nearest point that lies beyond the tangent planes taken so far."""
    side = 1.0 if surface.at_origin > 0 else -1.0
    cuts = [cut for cut in cuts if has_slope(cut)]
    # Differences taken across a corner mix its two faces, so planes are taken this far from it.
    near = min(100 * surface.step, 0.2)
    for _ in range(_MOST_CUTS):
        if not cuts or (solution := _nearest_beyond(cuts, side)) is None:
            return None
        target, cuts = solution
        u = _towards(cuts[-1].u, target, _LONGEST_MOVE)
        value, slope = surface.value(u), min(cut.slope for cut in cuts)
        if u is target and abs(value) <= slope * max(near**2, 3 * surface.blur):
            # A plane taken far away may cut off points that fail. Trust only planes taken close by.
            distant = next((cut for cut in cuts if norm(cut.u - u) > 2 * near), None)
            if distant is None:
                return DesignPoint.at(u, -side * slope * u / norm(u), corner=len(cuts) > 1)
            cuts = [cut for cut in cuts if cut is not distant]
            u = _towards(u, distant.u, near)
            value = surface.value(u)
        if not np.isfinite(value) or not has_slope(cut := walk.visit(surface, u, value)):
            return None
        cuts.append(cut)
    return None


def _towards(start: Array, end: Array, reach: float) -> Array:
    distance = norm(end - start)
    return end if distance <= reach else start + reach / distance * (end - start)


def _nearest_beyond(cuts: list[Iterate], side: float) -> tuple[Array, list[Iterate]] | None:
    """The nearest point beyond every plane, and the planes that hold it back."""
    slopes = np.array([cut.slope for cut in cuts])
    alphas = -side * np.array([cut.gradient for cut in cuts]) / slopes[:, None]
    betas = side * np.array([cut.value - cut.gradient @ cut.u for cut in cuts]) / slopes
    nearest = nearest_point(alphas, betas)
    if nearest is None or not nearest[0].any():
        return None
    return nearest[0], [cut for cut, multiplier in zip(cuts, nearest[1], strict=True) if multiplier > 0]
