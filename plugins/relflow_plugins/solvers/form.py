"""The first-order reliability method of Hasofer and Lind."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from relflow import Array, BudgetSpent, InputError, MethodError, Options, Problem, Result, Solver, Task

from ..support.design_points import DesignPoint, Surface, describe, hand_over, search
from ..support.design_points.balance import Balance
from ..support.design_points.hasofer_lind import Walk, norm
from ..support.design_points.point import MOST_VARIABLES_IN_HISTORY
from ..support.design_points.review import Review, review
from ..support.design_points.search import usual_starts
from ..support.multinormal import any_fails
from ..support.names import not_among


class FormOptions(Options):
    starts: int | None = Field(
        None, ge=1, le=200, description="The most searches for design points: by default 12 on an expression, else 1."
    )
    start: dict[str, float] | None = Field(None, description="Values to search from. Others start at their medians.")
    max_iterations: int = Field(100, ge=1, le=10_000, description="The most gradients that the first search may take.")
    tolerance: float | None = Field(
        None, gt=0, le=0.5, description="The move, in standard deviations, that ends a search; else from the precision."
    )
    difference_step: float | None = Field(
        None, gt=0, le=1, description="The step for gradients, in standard deviations; else from the precision."
    )
    check: bool = Field(True, description="Spend a few more calls to test the tangent plane against the real surface.")


def form(task: Task, options: FormOptions) -> Result:
    """First order: β is the distance to the nearest failing point in standard normal space."""
    balance = Balance(task) if len(task.problem.system.names) > 1 else None
    surface = Surface(task, balance, options.difference_step)
    walk = Walk(options.max_iterations, options.tolerance)
    try:
        point = search(surface, _start(task, options.start), walk)
    except BudgetSpent as error:
        return Result.failure(f"FORM stopped short of a design point: {error}", history=_history(task, walk))
    except MethodError as error:
        return Result.failure(str(error), history=_history(task, walk))
    starts = options.starts or usual_starts(surface)
    found = review(surface, point, starts, options.check)
    if balance:
        if starts == 1 and balance.leaves_out_a_mode(found.points[0]):
            found.search_doubts.append("This pf counts one way for the system to fail, of several. Use system_form.")
        found.points = [balance.undo(point) for point in found.points]
    return _result(task, found, _history(task, walk))


def _result(task: Task, found: Review, history: list[dict[str, Any]]) -> Result:
    described = [describe(task, point) for point in found.points]
    details = {key: described[0][key] for key in ("design_point", "importance")}
    details |= {"alpha": task.problem.by_name(found.points[0].alpha), "design_points": described, "history": history}
    doubts = [*found.search_doubts, *found.shape_doubts]
    if len(found.points) > 1:
        details["pf_all_points"], doubt = _all_points(found.points)
        doubts += doubt
    return Result(
        beta=found.points[0].beta,
        status="doubtful" if doubts else "ok",
        warnings=doubts,
        details=details,
        handover=hand_over(task, found.points, found.search_doubts),
    )


def _all_points(points: list[DesignPoint]) -> tuple[float, list[str]]:
    # When the origin fails, it is the safe region that lies beyond the planes.
    side = math.copysign(1, points[0].beta)
    union = any_fails(np.array([side * point.alpha for point in points]), np.abs([point.beta for point in points]))
    pf = union.value if side > 0 else 1 - union.value
    first = math.erfc(points[0].beta / math.sqrt(2)) / 2
    if abs(pf - first) <= 0.1 * first:
        return pf, []
    betas = ", ".join(f"{point.beta:.3f}" for point in points)
    return pf, [
        f"There are {len(points)} design points (β = {betas}), and this pf counts the nearest alone. "
        f"Together they give about {pf:.3g}. Use importance_sampling or `auto`."
    ]


def _start(task: Task, values: dict[str, float] | None) -> Array | None:
    if not values:
        return None
    medians = task.transform.to_x(np.zeros((1, task.dimension)))[0]
    x = [values.get(name, median) for name, median in zip(task.problem.names, medians, strict=True)]
    u = task.transform.to_u(np.array([x]))[0]
    if not np.isfinite(u).all():
        raise InputError("this point is outside the range of the variables. Move it inside.", ["start"])
    return u


def _history(task: Task, walk: Walk) -> list[dict[str, Any]]:
    if not walk.path:
        return []
    side = 1 if walk.path[0].value > 0 else -1
    rows: list[dict[str, Any]] = [
        {"iteration": number, "beta": side * norm(at.u), "g": at.value} for number, at in enumerate(walk.path)
    ]
    if task.dimension <= MOST_VARIABLES_IN_HISTORY:
        for row, x in zip(rows, task.transform.to_x(np.array([at.u for at in walk.path])), strict=True):
            row["x"] = task.problem.by_name(x)
    return rows


def _check(problem: Problem, options: FormOptions) -> None:
    for name in options.start or ():
        if name not in problem.declared:
            raise not_among(name, "a random variable", list(problem.declared), ["start"])


PLUGIN = Solver(form, FormOptions, handles_nan=True, check=_check)
