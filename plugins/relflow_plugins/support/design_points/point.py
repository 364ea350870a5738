"""A design point, how it reads in physical terms, and how steps pass it on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relflow import Array, MethodError, Task

#: With more, a search's history leaves out each variable's figures.
MOST_VARIABLES_IN_HISTORY = 50


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """``u = beta * alpha``, where alpha is the unit normal into failure. beta is negative if the origin fails."""

    u: Array
    beta: float
    alpha: Array
    gradient: Array
    #: Whether the surface has a corner here, so that no tangent plane describes it.
    corner: bool = False

    @classmethod
    def at(cls, u: Array, gradient: Array, corner: bool = False) -> "DesignPoint":
        slope, distance = math.sqrt(gradient.dot(gradient)), math.sqrt(u.dot(u))
        beta = distance if u.dot(gradient) <= 0 else -distance
        # The point itself is known more closely than the gradient, which may date from the step before.
        alpha = u / beta if distance > 0.1 else -gradient / slope
        return cls(u, beta, alpha, -slope * alpha, corner)


def describe(task: Task, point: DesignPoint) -> dict[str, Any]:
    x = task.transform.to_x(point.u[None])[0]
    shares = _physical_cosines(task, point) ** 2
    return {"beta": point.beta, "design_point": task.problem.by_name(x), "importance": task.problem.by_name(shares)}


def _physical_cosines(task: Task, point: DesignPoint) -> Array:
    """Der Kiureghian's γ: each variable's slope times its equivalent normal's std. Unlike α, it ignores their order."""
    if task.transform.independent:
        return point.alpha
    moves = 1e-5 * np.eye(task.dimension)
    jacobian = task.transform.to_x(point.u + moves) - task.transform.to_x(point.u - moves)
    spreads = np.linalg.norm(jacobian, axis=0)
    if not np.isfinite(spreads).all():
        return point.alpha
    cosines = np.linalg.lstsq(jacobian / np.where(spreads > 0, spreads, 1), point.alpha)[0]
    return cosines / np.linalg.norm(cosines) if cosines.any() else point.alpha


def hand_over(task: Task, points: Sequence[DesignPoint], doubts: Sequence[str] = ()) -> dict[str, Any]:
    """For ``Result.handover``. ``doubts`` say why the points may not be all, or not the nearest."""
    return {"design_points": tuple(points), "design_space": task.transform, "search_doubts": tuple(doubts)}


def known_points(task: Task) -> tuple[DesignPoint, ...]:
    """The latest design points of an earlier step, nearest first; FORM is run if there are none."""
    return _latest_search(task)["design_points"]


def search_doubts(task: Task) -> tuple[str, ...]:
    """Why ``known_points`` may not be all there are. Allowing for curvature does not cure these."""
    return _latest_search(task)["search_doubts"]


def _latest_search(task: Task) -> Any:
    for result in reversed(task.earlier):
        if result.method == "form" and result.status == "failed":
            raise MethodError(f"There is no design point to build on, as FORM failed: {result.warnings[0]}")
        if result.status != "failed" and "design_points" in result.handover and _same_space(task, result.handover):
            return result.handover
    result = task.solve("form")
    task.earlier = (*task.earlier, result)
    return _latest_search(task)


def _same_space(task: Task, handover: Any) -> bool:
    """Another transform has other design points, unless it maps the neighbourhood of these in the same way."""
    space = handover["design_space"]
    if space is task.transform:
        return True
    if space.dimension != task.dimension:
        return False
    near = np.array([point.u + shift for point in handover["design_points"] for shift in (0.0, 0.5)])
    return bool(np.allclose(task.transform.to_u(space.to_x(near)), near, rtol=0, atol=1e-6))
