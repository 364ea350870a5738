"""A bounded sample of the failure region, and what it says about the variables and the modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from relflow import Array, Task

_POINTS_SHOWN = 100
_NUMBERS_SHOWN = 2000
_FEWEST_FOR_IMPORTANCE = 20


def capacity(task: Task) -> int:
    """How many failure points are worth keeping."""
    return max(200, min(4000, 4_000_000 // (task.dimension + len(task.problem.system.names))))


def effective_count(weights: Array) -> float:
    """The number of equal weights that would be as informative (Kish)."""
    scaled = weights / weights.max() if weights.any() else weights
    return float(scaled.sum() ** 2 / (scaled @ scaled)) if scaled.any() else 0.0


@dataclass(frozen=True)
class Failures:
    """Points at which the system was seen to fail, with their limit states and their relative weights."""

    points: Array
    components: Array
    weights: Array
    #: Whether the points are physical rather than standard normal.
    physical: bool = False

    @classmethod
    def none(cls, task: Task) -> Self:
        return cls(np.empty((0, task.dimension)), np.empty((0, len(task.problem.system.names))), np.empty(0))

    def __len__(self) -> int:
        return len(self.weights)

    def joined(self, others: Sequence["Failures"], most: int) -> "Failures":
        """The first ``most`` of these points and the others."""
        parts, count = [self], len(self)
        for other in others:
            if count < most and len(other):
                parts.append(other)
                count += len(other)
        if len(parts) == 1:
            return self
        columns = zip(*((part.points, part.components, part.weights) for part in parts), strict=True)
        points, components, weights = (np.concatenate(column)[:most] for column in columns)
        return Failures(points, components, weights, parts[-1].physical)

    def details(self, task: Task) -> dict[str, Any]:
        shown = self.points[: max(1, min(_POINTS_SHOWN, _NUMBERS_SHOWN // task.dimension))]
        x = shown if self.physical or not len(shown) else task.transform.to_x(shown)
        details: dict[str, Any] = {"failure_points": [task.problem.by_name(point) for point in x]}
        if len(self) and (factors := importance(task, self._standard(task), self.weights)):
            details["importance"] = factors
        if len(task.problem.system.names) > 1 and self.weights.any():
            shares = np.minimum(self.weights @ (self.components <= 0) / self.weights.sum(), 1.0)
            details["modes"] = {name: {"share": s} for name, s in zip(task.problem.system.names, shares, strict=True)}
        return details

    def _standard(self, task: Task) -> Array:
        return np.clip(task.transform.to_u(self.points), -40, 40) if self.physical else self.points


def importance(task: Task, u: Array, weights: Array) -> dict[str, float]:
    """How far failure moves each variable's mean and variance, as shares of one. Empty if chance could explain it.

    For a plane both moves go as FORM's α². Unlike α², they also make sense for several modes, even opposite ones.
    """
    count = effective_count(weights)
    if count < _FEWEST_FOR_IMPORTANCE:
        return {}
    share, usual = weights / weights.sum(), np.ones(task.dimension)
    if not task.transform.independent:
        axes = _physical_axes(task, share @ u)
        u, usual = u @ axes.T, np.sum(axes**2, axis=1)
    mean = share @ u
    variance = share @ (u - mean) ** 2
    # Chance alone moves each of them a little, which would add up over many idle variables.
    change = np.maximum(mean**2 - variance / count, 0)
    change += np.where(np.abs(variance - usual) > 4 * usual * np.sqrt(2 / count), np.abs(variance - usual), 0)
    chance = (10 + 3 * np.sqrt(2 * task.dimension)) * usual.mean() / count
    return task.problem.by_name(change / change.sum()) if change.sum() > 2 * chance else {}


def _physical_axes(task: Task, at: Array) -> Array:
    """The map from α to Der Kiureghian's γ, which does not depend on the order of correlated variables."""
    identity = np.eye(task.dimension)
    jacobian = task.transform.to_x(at + 1e-4 * identity) - task.transform.to_x(at - 1e-4 * identity)
    spreads = np.linalg.norm(jacobian, axis=0)
    return np.linalg.pinv(jacobian / spreads, 1e-6) if np.isfinite(spreads).all() and spreads.all() else identity
