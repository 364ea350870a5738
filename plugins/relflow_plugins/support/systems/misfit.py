"""How well the planes of a cut set follow the real surfaces."""

import numpy as np
import scipy

from relflow import Array

from ..multinormal import all_fail
from ..multinormal.wedge import Wedge
from .cuts import Region

_COUNTED = 400


def misfit(region: Region) -> float:
    """Roughly, the real probability over that of the planes, from runs on each plane that bounds the region."""
    planes, point = region.planes, region.point
    assert point is not None
    u = _typical_points(Wedge(planes.alphas, planes.betas), 2 if region.surfaces[0].thrifty else 8)
    shifts = np.zeros((len(u), len(planes.betas)))
    for row in np.flatnonzero(planes.gaps(point.u) > -1):
        onto = u + np.outer(planes.betas[row] - u @ planes.alphas[row], planes.alphas[row])
        shifts[:, row] = np.nan_to_num(region.surfaces[row].values(onto) / planes.slopes[row]).clip(-3, 3)
    if np.abs(shifts).max() < 5e-3:
        return 1.0
    moved = [all_fail(planes.alphas, planes.betas + shift, 1e-2).value for shift in [0 * shifts[0], *shifts]]
    return float(np.mean(moved[1:]) / moved[0]) if moved[0] else 1.0


def failing_share(region: Region) -> float:
    """How much of what the planes enclose really fails. Runs on the planes cannot see a region that ends early."""
    u, weights = Wedge(region.planes.alphas, region.planes.betas).sample(np.random.default_rng(0), _COUNTED)
    holds = np.any([surface.values(u) > 0 for surface in region.surfaces], axis=0)
    return 1 - float(weights @ holds / weights.sum()) if weights.any() else 1.0


def _typical_points(wedge: Wedge, pairs: int) -> Array:
    rng = np.random.default_rng(0)
    # Curvature acts through the squares of the moves, so even a few points must have the full variance.
    scores = scipy.special.ndtri((np.arange(pairs) + 0.5) / (2 * pairs))
    scores = np.tile(scores / np.sqrt(np.mean(scores**2)), (len(wedge.axes), 1))
    uniforms = scipy.special.ndtr(rng.permuted(scores, axis=1) * rng.choice([-1.0, 1.0], scores.shape)).T
    free = rng.choice([-1.0, 1.0], (pairs, wedge.axes.shape[1]))
    return wedge.completed(wedge.draw(np.vstack([uniforms, 1 - uniforms]))[0], np.vstack([free, -free]))
