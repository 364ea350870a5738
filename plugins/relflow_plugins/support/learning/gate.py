"""A Gaussian process classifier, for where one regime of a model ends and another begins."""

import numpy as np

from relflow import Array, Task

from .coordinates import Coordinates
from .kernel import Inputs, Kernel
from .posterior import Posterior
from .process import Process

#: From nearly flat to winding: logarithms of the Matérn weight, the quadratic weight and the length.
_SHAPES = ((-5.0, -6.0, 1.0), (0.0, -1.0, 1.0), (3.0, -1.0, 0.0))


def fit_gate(inputs: Inputs, flags: Array) -> tuple[Process, float]:
    """A process that is positive at the flagged points and negative at the rest, and the log evidence for it."""
    nothing, dimension = np.empty(0), inputs.u.shape[1]
    priors = [
        Process(Kernel.isotropic(dimension, *shape), inputs[:0], nothing, 1e-9, nothing, 1.0) for shape in _SHAPES
    ]
    gates = [prior.bounded(inputs, np.zeros(len(flags)), np.where(flags, 1, -1)) for prior in priors]
    return max(gates, key=lambda gate: gate[1])


class Region(Posterior):
    """Where runs crash, as a limit state that is negative there. It learns from the signs of the values alone."""

    def __init__(self, task: Task) -> None:
        self._coordinates = Coordinates(task)

    def fit(self, u: Array, g: Array) -> None:
        self._process, _ = fit_gate(self._coordinates(u), g > 0)

    def means(self, u: Array) -> Array:
        return self._process.mean(self._coordinates(u))[:, None]

    def moments(self, u: Array) -> tuple[Array, Array]:
        mean, std = self._process.moments(self._coordinates(u))
        return mean[:, None], std[:, None]

    def covariance(self, u: Array, part: int) -> Array:
        return self._process.covariance(self._coordinates(u))
