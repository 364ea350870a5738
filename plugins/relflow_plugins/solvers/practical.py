"""The practical analysis method of Zhao Guofan, after Paloheimo and Hannus, as Zhang (2009) outlines it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from relflow import Array, MethodError, Result, Solver, Task

from ..support.first_order import hand
from ..support.first_order.physical import physical_surface
from ..support.first_order.reference import against_form
from ..support.first_order.scores import equivalent_normals
from ..support.first_order.steady import Settling

_NATURE = "practical matches each variable to a normal one at its fractile for β, which lies beyond the design point."


def practical(task: Task, options: hand.HandOptions) -> Result:
    """First order, with each equivalent normal fixed at the unfavourable fractile Φ(∓β) of its variable."""
    tangents: list[hand.Tangent] = []
    try:
        last = _iterate(task, options, tangents)
    except MethodError as error:
        return Result.failure(str(error), history=hand.history(task, tangents))
    details: dict[str, Any] = {"design_point": task.problem.by_name(last.next_x)}
    details |= {"importance": task.problem.by_name(last.importance), "history": hand.history(task, tangents)}
    result = Result(beta=last.beta, details=details)
    return against_form(task, result, _NATURE) if options.check else result.doubting(f"{_NATURE} It was not checked.")


def _iterate(task: Task, options: hand.HandOptions, tangents: list[hand.Tangent]) -> hand.Tangent:
    correlation = hand.correlation_of(task, hand.score_factor(task, "practical"))
    centre, scales = _start(task)
    surface, relaxation = physical_surface(task, centre, scales), hand.Relaxation()
    x, means, stds, settled = centre, centre, scales, Settling(surface)
    for _ in range(options.max_iterations):
        g = surface.value((x - centre) / scales)
        slopes = surface.gradient((x - centre) / scales, g) / scales
        if tangents:
            means, stds = _at_fractiles(task, hand.Tangent(x, g, slopes, means, stds, correlation))
        tangents.append(tangent := hand.Tangent(x, g, slopes, means, stds, correlation))
        if settled(move := (tangent.next_x - x) / stds) and len(tangents) > 1:
            return tangent
        x = x + relaxation.share(move) * move * stds
    raise hand.unsettled(options)


def _start(task: Task) -> tuple[Array, Array]:
    """The means and standard deviations; for a variable that has none, those of its equivalent normal at the median."""
    variables = task.problem.variables
    moments = np.array([[getattr(variables[name], key) for name in task.problem.names] for key in ("mean", "std")])
    if not (finite := np.isfinite(moments).all(axis=0)).all():
        moments = np.where(finite, moments, equivalent_normals(task.problem, np.zeros(task.dimension)))
    return moments[0], moments[1]


def _at_fractiles(task: Task, tangent: hand.Tangent) -> tuple[Array, Array]:
    """The equivalent normals at the β that they themselves give for this tangent. That takes no model run."""
    signs = np.where(tangent.slopes > 0, -1.0, 1.0)

    def excess(beta: float) -> float:
        means, stds = equivalent_normals(task.problem, signs * beta)
        return replace(tangent, means=means, stds=stds).beta - beta

    step = math.copysign(0.5, excess(0.0))
    for beta in step * np.arange(1, 75):
        if excess(beta) * step <= 0:
            return equivalent_normals(task.problem, signs * scipy.optimize.brentq(excess, beta - step, beta))
    raise MethodError("No fractile agrees with the β that it gives. Use form, which is sturdier.")


PLUGIN = Solver(practical, hand.HandOptions)
