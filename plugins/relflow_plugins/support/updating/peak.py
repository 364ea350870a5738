"""The highest point of a log-density, by Newton's method in axes that rescale themselves.

Parameters come in any units and are often correlated to within 0.999, which defeats fixed-step differences.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relflow import Array

from ..stencil import Field, derivatives

_MOST_ITERATIONS = 100
_PATIENCE = 8
_WIDTHS = 10.0 ** np.arange(-13, 13, 0.5)
_STRIDES = 2.0 ** np.arange(-24, 7)


@dataclass(frozen=True)
class Peak:
    """Near a peak that was ``found``, the density is that of ``point + root @ (standard normal)``."""

    point: Array
    root: Array
    height: float
    found: bool

    def around(self, offsets: Array) -> Array:
        return self.point + offsets @ self.root.T

    def distance(self, point: Array) -> float:
        """How many standard deviations away ``point`` lies."""
        return float(np.linalg.norm(np.linalg.lstsq(self.root, point - self.point, rcond=0)[0]))

    @property
    def log_mass(self) -> float:
        return self.height + float(np.linalg.slogdet(self.root)[1])


def climb(density: Field, start: Array) -> Peak:
    """The peak that lies uphill of ``start``, where ``density`` must be finite."""
    height = float(density(start[None])[0])
    peak = Peak(start, np.diag(_widths(density, start, height, np.add)), height, False)
    heights = [-np.inf] * _PATIENCE
    while len(heights) < _MOST_ITERATIONS and peak.height > heights[-_PATIENCE] + 1e-7:
        heights.append(peak.height)
        if (peak := _advance(density, peak)).found:
            return peak
    # On an edge or a plateau the curvature says nothing of the width.
    widths = _widths(density, peak.point, peak.height, np.maximum)
    return Peak(peak.point, np.diag(widths), peak.height, False)


def _widths(density: Field, point: Array, height: float, change: Callable[[Array, Array], Array]) -> list[float]:
    """Along each axis, the distance at which ``change``, of the log-density's rise either way, reaches one."""
    widths = []
    for axis, size in zip(np.eye(len(point)), np.where(point == 0, 1.0, np.abs(point)), strict=True):
        steps = np.outer(size * _WIDTHS, axis)
        with np.errstate(over="ignore"):
            changes = change(density(point + steps) - height, density(point - steps) - height)
        beyond = np.flatnonzero(~(np.abs(changes) < 1 + 1e-9 * abs(height)))
        widths.append(size * _WIDTHS[max(beyond[0] - 1, 0)] if len(beyond) else size)
    return widths


def _advance(density: Field, peak: Peak) -> Peak:
    step = float(np.clip(np.sqrt(1e-12 * abs(peak.height)), 0.01, 1))
    slope, hessian = derivatives(lambda offsets: density(peak.around(offsets)), peak.height, len(peak.point), step)
    if not np.isfinite(hessian).all():
        return Peak(peak.point, peak.root / 4, peak.height, False)
    bends, axes = np.linalg.eigh(-hessian)
    rescaled = axes / np.sqrt(np.maximum(np.abs(bends), 0.01))
    uphill = rescaled.T @ slope
    trials = peak.around(np.outer([0, *_STRIDES], rescaled @ uphill))
    heights = density(trials)
    best = int(np.argmax(heights))
    level = heights[best] - peak.height < 1e-8 and np.linalg.norm(uphill) < 0.01
    return Peak(trials[best], peak.root @ rescaled, float(heights[best]), bool(level and bends.min() > 0.25))
