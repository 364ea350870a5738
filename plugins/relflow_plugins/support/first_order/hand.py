"""The iteration of hand calculation: make each variable normal, then go to the nearest point of the tangent."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from relflow import Array, MethodError, Options, Task

from ..design_points.point import MOST_VARIABLES_IN_HISTORY
from .scores import marginals, scores


class HandOptions(Options):
    max_iterations: int = Field(100, ge=1, le=10_000, description="The most iterations.")
    check: bool = Field(True, description="Spend more calls to test the answer against the real surface.")


@dataclass(frozen=True)
class Tangent:
    """g linearised at ``x``, in normal variables with these means and standard deviations."""

    x: Array
    g: float
    slopes: Array
    means: Array
    stds: Array
    #: The correlation matrix of the normal variables, or None if they are independent.
    correlation: Array | None

    def __post_init__(self) -> None:
        if not np.isfinite([self.g, *self.slopes]).all():
            raise MethodError("g is undefined at a point of the iteration, or beside it. Use form or `auto`.")
        if not self.g_std > 1e-7 * abs(self.g):
            raise MethodError("g has no slope at a point of the iteration, so no tangent. Use form or `auto`.")

    @property
    def g_mean(self) -> float:
        return float(self.g + self.slopes @ (self.means - self.x))

    @property
    def g_std(self) -> float:
        return max(float(self.slopes * self.stds @ self._pull), 0.0) ** 0.5

    @property
    def beta(self) -> float:
        return self.g_mean / self.g_std

    @property
    def cosines(self) -> Array:
        return -self._pull / self.g_std

    @property
    def next_x(self) -> Array:
        return self.means + self.beta * self.cosines * self.stds

    @property
    def importance(self) -> Array:
        squares = (self.slopes * self.stds / self.g_std) ** 2
        return squares / squares.sum()

    @property
    def _pull(self) -> Array:
        scaled = self.slopes * self.stds
        return scaled if self.correlation is None else self.correlation @ scaled


def history(task: Task, tangents: list[Tangent]) -> list[dict[str, Any]]:
    """One row for each iteration, with every figure of the hand calculation."""
    rows: list[dict[str, Any]] = []
    for number, tangent in enumerate(tangents, 1):
        rows.append({"iteration": number, "beta": tangent.beta, "g": tangent.g})
        if task.dimension <= MOST_VARIABLES_IN_HISTORY:
            columns = {"x": tangent.x, "mean": tangent.means, "std": tangent.stds}
            columns |= {"slope": tangent.slopes, "alpha": tangent.cosines}
            rows[-1] |= {key: task.problem.by_name(values) for key, values in columns.items()}
    return rows


def score_factor(task: Task, method: str) -> Array:
    """The matrix L with z = L·u under the step's transform, so that L·Lᵀ is the equivalent normals' correlation."""
    marginals(task.problem, method)
    axes = np.eye(task.dimension)
    if task.transform.independent:
        return axes
    trials = 1.5 * np.cos(np.outer([1, 2, 3], np.arange(1, task.dimension + 1)))
    z = scores(task.problem, task.transform.to_x(np.vstack([axes, trials])))
    factor = z[: task.dimension].T
    if not np.allclose(z[task.dimension :], trials @ factor.T, rtol=0, atol=1e-4):
        raise MethodError(f"{method} needs dependence that a correlation matrix describes, not a copula. Use form.")
    return factor


def correlation_of(task: Task, factor: Array) -> Array | None:
    return None if task.transform.independent else factor @ factor.T


class Relaxation:
    """Full steps, as in a hand calculation, for as long as they do not swing to and fro without dying down."""

    def __init__(self) -> None:
        self._share, self._last = 1.0, np.zeros(0)

    def share(self, move: Array) -> float:
        if len(self._last) and move @ self._last < -0.7 * (self._last @ self._last):
            self._share /= 2
        self._last = move
        return self._share


def unsettled(options: HandOptions) -> MethodError:
    return MethodError(f"The iteration did not settle in {options.max_iterations} steps. Use form, which is sturdier.")
