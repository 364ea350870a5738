"""Physical values on the scale of standard normal ones, for trends that are simple in either."""

import numpy as np

from relflow import Array, Task

from .kernel import Inputs

_FARTHEST = 100


class Coordinates:
    def __init__(self, task: Task) -> None:
        self._to_x = task.transform.to_x
        # Quantiles, not moments, which a heavy tail may lack.
        u = task.rng(0).standard_normal((400, task.dimension))
        x = self._to_x(u)
        self._centre = self._to_x(0 * u[:1])[0]
        widths, normal_widths = (np.diff(np.quantile(each, [0.16, 0.84], axis=0), axis=0)[0] for each in (x, u))
        self._scale = np.where(widths > 0, widths / normal_widths, 1.0)
        self._same = np.allclose(self._physical(u), u, rtol=0, atol=1e-9)

    def __call__(self, u: Array) -> Inputs:
        return Inputs(u, u if self._same else self._physical(u))

    def _physical(self, u: Array) -> Array:
        # Unlike clip, these also turn NaN into a number.
        return np.fmin(np.fmax((self._to_x(u) - self._centre) / self._scale, -_FARTHEST), _FARTHEST)
