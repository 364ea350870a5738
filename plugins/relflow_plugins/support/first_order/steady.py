"""Derivatives of a model by long central differences, which rounding and solver noise hardly disturb."""

from collections.abc import Callable

import numpy as np

from relflow import Array, Task

from ..design_points import Surface
from ..design_points.balance import Balance
from ..stencil import derivatives

_GRADIENT_STEPS = (0.03, 0.15, 0.4)
_CURVATURE_STEPS = (0.25, 0.6)
#: The stencil of a Hessian is one batch, whose size grows with n³.
_MOST_IN_ONE_BATCH = 100


class SteadySurface(Surface):
    """A system's limit states are put on one scale unless ``combine`` is given."""

    def __init__(self, task: Task, combine: Callable[[Array], Array] | None = None) -> None:
        self.balance = Balance(task) if combine is None and len(task.problem.system.names) > 1 else None
        super().__init__(task, combine or self.balance)

    def gradient(self, u: Array, value: float | None = None) -> Array:
        if self.task.free:
            return super().gradient(u, value)
        gradient = self.slopes(u, np.eye(self.dimension))
        return gradient if np.isfinite(gradient).all() else super().gradient(u, value)

    def lean_gradient(self, u: Array, value: float) -> Array:
        """One call a variable, for a use that needs few digits, unless the model's rounding leaves none."""
        step, gradient = self.step, super().gradient(u, value)
        return gradient if gradient.any() and self.blur < step / 50 else self.gradient(u, value)

    def hessian(self, u: Array) -> Array:
        return self.bends(u, np.eye(self.dimension))

    @np.errstate(invalid="ignore")
    def slopes(self, u: Array, axes: Array) -> Array:
        """The first derivatives along the rows of ``axes``. Each longer step is tried only if rounding demands it."""
        for step in (1e-4,) if self.task.free else _GRADIENT_STEPS:
            ahead, behind = self.values(u + step * np.vstack([axes, -axes])).reshape(2, -1)
            slopes = (ahead - behind) / (2 * step)
            self._slope = slope if 0 < (slope := float(np.linalg.norm(slopes))) < np.inf else self._slope
            if slopes.any() and self.blur < step / 50:
                break
        return slopes

    def bends(self, u: Array, axes: Array) -> Array:
        """The second derivatives along the rows of ``axes``."""
        if self.task.free or self.dimension > _MOST_IN_ONE_BATCH:
            hessian = super().hessian(u)
            return axes @ np.where(np.isfinite(hessian), hessian, np.nan) @ axes.T
        centre, (short, long) = self.value(u), _CURVATURE_STEPS
        step = min(max(short, 3 * self.blur**0.25), long)
        return derivatives(lambda moves: self.values(u + moves @ axes), centre, len(axes), step)[1]


class Settling:
    """Tells when the moves of an iteration are too short to matter, or are down to the model's noise."""

    def __init__(self, surface: Surface) -> None:
        self._tolerance, self._noisy = 2e-3 if surface.thrifty else 1e-6, not surface.task.free
        self._least = np.inf

    def __call__(self, move: Array) -> bool:
        length = float(np.linalg.norm(move))
        stalled = self._noisy and self._least <= length < 0.05
        self._least = min(self._least, length)
        return length <= self._tolerance or stalled
