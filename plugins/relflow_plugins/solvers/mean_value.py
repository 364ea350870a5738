"""The mean value first-order second-moment method of Cornell."""

from typing import Any

import numpy as np
from pydantic import Field

from relflow import MethodError, Options, Result, Solver, Task

from ..support.first_order.hand import Tangent, history
from ..support.first_order.physical import physical_surface
from ..support.first_order.reference import against_form
from ..support.first_order.scores import marginals

_NATURE = "mean_value takes g as linear at the means and every variable as normal, so it changes with how g is written."


class MeanValueOptions(Options):
    check: bool = Field(True, description="Compare with FORM, which is run unless an earlier step has done so.")


def mean_value(task: Task, options: MeanValueOptions) -> Result:
    """β is the mean of g over its standard deviation, both from g's tangent at the means."""
    tangent = _tangent(task)
    details: dict[str, Any] = {"mean": tangent.g_mean, "std": tangent.g_std}
    details |= {"importance": task.problem.by_name(tangent.importance), "history": history(task, [tangent])}
    result = Result(beta=tangent.beta, details=details)
    return against_form(task, result, _NATURE) if options.check else result.doubting(f"{_NATURE} It was not checked.")


def _tangent(task: Task) -> Tangent:
    problem = task.problem
    means, stds = np.array([(marginal.mean, marginal.std) for marginal in marginals(problem, "mean_value")]).T
    for name, std in zip(problem.names, stds, strict=True):
        if not np.isfinite(std):
            raise MethodError(f"{name} has no finite standard deviation, which mean_value needs. Use form.")
    surface, centre = physical_surface(task, means, stds), np.zeros(task.dimension)
    g = surface.value(centre)
    correlation = problem.dependence.pearson(problem.names) if problem.dependence else None
    return Tangent(means, g, surface.lean_gradient(centre, g) / stds, means, stds, correlation)


PLUGIN = Solver(mean_value, MeanValueOptions)
