"""The fallback optimiser: Kelley's cutting planes, which settle on the corners where Hasofer–Lind stalls."""

import numpy as np
import scipy

from relflow import Array

from .hasofer_lind import Iterate, Walk, has_slope, norm
from .point import DesignPoint
from .surface import Surface

_MOST_CUTS = 25
_LONGEST_MOVE = 3.0


def cutting_planes(surface: Surface, walk: Walk) -> DesignPoint | None:
    """Go on from the end of the walk, each time to the nearest point that lies beyond all the recent tangent planes."""
    side = 1.0 if surface.at_origin > 0 else -1.0
    here = walk.path[-1]
    cuts = [here]
    tolerance = max(walk.close_enough(surface), 10 * surface.step)
    for _ in range(_MOST_CUTS):
        if not has_slope(here) or (nearest := _nearest_beyond(cuts, side)) is None:
            return None
        u, cuts = nearest
        move = u - here.u
        if norm(move) <= tolerance / 10:
            # A plane taken far away may cut off points that fail. Trust only planes taken close by.
            distant = [cut for cut in cuts if norm(cut.u - u) > 2 * tolerance]
            if not distant:
                return DesignPoint.at(u, -side * u / norm(u) * norm(here.gradient), len(cuts) > 1) if u.any() else None
            cuts = [cut for cut in cuts if cut is not distant[0]]
            u = u + tolerance * (distant[0].u - u) / norm(distant[0].u - u)
        elif norm(move) > _LONGEST_MOVE:
            u = here.u + _LONGEST_MOVE * move / norm(move)
        if not np.isfinite(value := surface.value(u)):
            return None
        here = walk.visit(surface, u, value)
        cuts.append(here)
    return None


def _nearest_beyond(cuts: list[Iterate], side: float) -> tuple[Array, list[Iterate]] | None:
    """Lawson and Hanson's least-distance programme. Also gives the planes that hold the point back."""
    rows = np.array([side * np.append(-cut.gradient, cut.value - cut.gradient @ cut.u) for cut in cuts])
    rows /= np.linalg.norm(rows[:, :-1], axis=1, keepdims=True)
    target = np.zeros(rows.shape[1])
    target[-1] = 1
    try:
        weights, misfit = scipy.optimize.nnls(rows.T, target)
    except RuntimeError:
        return None
    if misfit < 1e-3 or not weights.any():
        return None
    residual = rows.T @ weights - target
    return -residual[:-1] / residual[-1], [cut for cut, weight in zip(cuts, weights, strict=True) if weight > 0]
