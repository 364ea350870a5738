"""The point and interval estimates: β at the mean parameters, and its spread to first order (equations 9 and 11)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from relflow import Array, MethodError, Result

from ..sensitivity import Slopes
from .inner import Inner, finite_beta
from .quadratic import Quadratic
from .space import Space


@dataclass(frozen=True)
class Band:
    space: Space
    at_mean: Result
    #: ∂β/∂θ.
    gradient: Array

    def __post_init__(self) -> None:
        if not np.isfinite(self.space.covariance).all():
            raise MethodError("An uncertain parameter has no finite variance. Choose another family, or truncate it.")
        if not np.isfinite(self.gradient).all():
            raise MethodError("β has no slope at the mean of the uncertain parameters.")

    @classmethod
    def from_differences(cls, space: Space, near: Quadratic) -> "Band":
        steps, to_x = near.step * np.eye(len(space)), space.transform.to_x
        moves = (to_x(near.centre + steps) - to_x(near.centre - steps)) / (2 * near.step)
        sizes = np.linalg.norm(moves, axis=0)
        return cls(space, near.result, np.linalg.lstsq(moves / sizes, near.slope)[0] / sizes)

    @classmethod
    def from_design_point(cls, inner: Inner) -> "Band":
        """One FORM analysis and two more calls for each parameter. ``inner`` must be FORM."""
        result = inner.with_values(inner.space.means)
        finite_beta(result)
        task = inner.task.about(inner.task.problem)
        # ``about`` goes back to the default transform, and the point lies in the step's own.
        task.transform = result.handover["design_space"]
        slopes = Slopes(task, result.handover["design_points"][0])
        return cls(inner.space, result, np.array([slopes.of_constant(name) for name in inner.space.names]))

    @property
    def beta(self) -> float:
        return finite_beta(self.at_mean)

    @property
    def sigma(self) -> float:
        return float(np.sqrt(max(self.gradient @ self.space.covariance @ self.gradient, 0)))

    def details(self) -> dict[str, Any]:
        low, high = self.beta - self.sigma, self.beta + self.sigma
        return {
            "point_estimate": {"beta": self.beta, "pf": self.at_mean.pf},
            "sigma_beta": self.sigma,
            "beta_band": [low, high],
            "pf_band": scipy.special.ndtr([-high, -low]),
            "sensitivities": dict(zip(self.space.names, self.gradient, strict=True)),
        }
