"""A bounded sample of the failure region, and what it says about the variables and the modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from relflow import Array, Task

_POINTS_SHOWN = 100
_NUMBERS_SHOWN = 5000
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
        if importance := self._importance(task):
            details["importance"] = importance
        if len(task.problem.system.names) > 1 and self.weights.any():
            shares = np.minimum(self.weights @ (self.components <= 0) / self.weights.sum(), 1.0)
            details["modes"] = {name: {"share": s} for name, s in zip(task.problem.system.names, shares, strict=True)}
        return details

    def _importance(self, task: Task) -> dict[str, float] | None:
        """How far failure moves each variable's mean and variance. For a plane, both go as FORM's α²."""
        count = effective_count(self.weights)
        if count < _FEWEST_FOR_IMPORTANCE or not task.transform.independent:
            return None
        u = np.clip(task.transform.to_u(self.points) if self.physical else self.points, -40, 40)
        share = self.weights / self.weights.sum()
        mean = share @ u
        variance = share @ (u - mean) ** 2
        # Chance alone moves each of them a little, which would add up over many idle variables.
        change = np.maximum(mean**2 - variance / count, 0)
        change += np.where(np.abs(variance - 1) > 4 * np.sqrt(2 / count), np.abs(variance - 1), 0)
        return task.problem.by_name(change / change.sum()) if change.sum() > 10 * task.dimension / count else None
