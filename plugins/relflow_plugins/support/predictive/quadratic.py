"""β near one set of parameters, from differences of the inner step."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, Result

from ..stencil import derivatives
from .inner import Inner, beta_error, finite_beta

#: Cross terms take two inner analyses for each pair of parameters.
_MOST_CROSSED, _MOST_CROSSED_ON_A_MODEL = 12, 4


@dataclass(frozen=True)
class Quadratic:
    """Around ``centre`` in the parameters' standard normal space. ``step`` is that of the differences."""

    centre: Array
    beta: float
    slope: Array
    hessian: Array
    step: float
    result: Result

    @classmethod
    def at_mean(cls, inner: Inner) -> "Quadratic":
        return cls.around(inner, inner.space.points(inner.space.means)[0], inner.with_values(inner.space.means))

    @classmethod
    def around(cls, inner: Inner, centre: Array, result: Result, crossed: bool = False) -> "Quadratic":
        # A sampler's noise would swamp a short step.
        beta, step = finite_beta(result), 1.0 if beta_error([result]) > 1e-4 else 0.05 if inner.task.free else 0.25
        crossed = crossed and len(centre) <= (_MOST_CROSSED if inner.task.free else _MOST_CROSSED_ON_A_MODEL)
        slope, hessian = derivatives(lambda offsets: inner.betas(centre + offsets), beta, len(centre), step, crossed)
        return cls(centre, beta, slope, hessian, step, result)

    def __call__(self, u: Array) -> Array:
        offsets = u - self.centre
        # Past two standard deviations it goes on straight, as a parabola would turn back.
        near = offsets / np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True) / 2, 1)
        return self.tangent(u) + ((near @ self.hessian) * (offsets - near / 2)).sum(axis=1)

    def tangent(self, u: Array) -> Array:
        return self.beta + (u - self.centre) @ self.slope

    @property
    def predictive_beta(self) -> float:
        """The reliability index of U + β(θ), with β taken as its tangent plane."""
        return float(self.tangent(0 * self.centre[None])[0] / np.sqrt(1 + self.slope @ self.slope))

    @property
    def design_point(self) -> Array:
        """The parameters at that problem's design point."""
        return -self.predictive_beta * self.slope / np.sqrt(1 + self.slope @ self.slope)
