"""Puts the limit states of a system on one scale, so that the search follows the nearest and not the smallest."""

from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from relflow import Array, Task

from .batches import axis_blocks, batches
from .point import DesignPoint
from .search import RIVAL_REACH, accounted_for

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

    def leaves_out_a_mode(self, point: DesignPoint) -> bool:
        """Whether the system can fail in another way that matters, as far as the slopes at the origin show."""
        system = self._task.problem.system
        if system.k != 1:
            return system.k != len(system.names) and (system.k is not None or len(system.listed) > 1)
        values, gradients = self._planes
        with np.errstate(all="ignore"):
            u = -(values / (gradients**2).sum(axis=0) * gradients).T
        u = u[(u**2).sum(axis=1) < point.beta**2 + RIVAL_REACH]
        return point.beta > 0 and not accounted_for(u, [point]).all()

    @cached_property
    def _planes(self) -> tuple[Array, Array]:
        """The limit states at the origin, and their gradients as columns."""
        n = self._task.dimension
        blocks = chain([np.zeros((1, n))], axis_blocks(n, _STEP))
        values = np.concatenate([self._task.components(batch) for batch in batches(self._task, n + 1, blocks)])
        with np.errstate(invalid="ignore"):
            return values[0], (values[1:] - values[0]) / _STEP

    @cached_property
    def _scales(self) -> Array:
        values, gradients = self._planes
        # A limit state that is flat at the origin would otherwise seem endlessly far away.
        scales = np.fmax(np.linalg.norm(gradients, axis=0), np.abs(values) / 10)
        return np.where(np.isfinite(scales) & (scales > 0), scales, 1.0)
