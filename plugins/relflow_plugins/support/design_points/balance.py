"""Puts the limit states of a system on one scale, so that the search follows the nearest and not the smallest."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from relflow import Array, Task

from .point import DesignPoint

_STEP = 0.02


class Balance:
    """Joins the limit states after dividing each by its slope at the origin, which costs n + 1 calls."""

    def __init__(self, task: Task) -> None:
        self._task = task

    def __call__(self, components: Array) -> Array:
        return self._task.problem.system.combine(components / self._scales)

    def undo(self, point: DesignPoint) -> DesignPoint:
        """The point with its gradient in the units of the limit state that governs there."""
        components = self._task.components(point.u[None])
        governing = np.argmin(np.nan_to_num(np.abs(components[0] / self._scales - self(components)[0]), nan=np.inf))
        return replace(point, gradient=point.gradient * self._scales[governing])

    @cached_property
    def _scales(self) -> Array:
        n = self._task.dimension
        values = self._task.components(_STEP * np.eye(n + 1, n, -1))
        with np.errstate(invalid="ignore"):
            slopes = np.linalg.norm(values[1:] - values[0], axis=0) / _STEP
        # A limit state that is flat at the origin would otherwise seem endlessly far away.
        scales = np.fmax(slopes, np.abs(values[0]) / 10)
        return np.where(np.isfinite(scales) & (scales > 0), scales, 1.0)
