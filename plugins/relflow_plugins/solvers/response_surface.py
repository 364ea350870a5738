"""The iterative response surface of Bucher and Bourgund (1990), in standard normal space."""

import numpy as np
from pydantic import Field

from relflow import BudgetSpent, MethodError, ModelError, Options, Result, Solver, Task

from ..support.assisted.hints import has_rival, try_shortcut
from ..support.assisted.iteration import Iteration
from ..support.design_points import DesignPoint, describe, hand_over
from ..support.design_points.review import Review, review

_MOST_VARIABLES_WITH_CROSS_TERMS = 100
_RIVAL = "The model also fails in another direction, which this pf leaves out. Use system_form or `auto`."


class ResponseSurfaceOptions(Options):
    width: float = Field(
        2.0, gt=0, le=5, description="f: how far the first runs lie from the centre, in standard deviations."
    )
    cross_terms: bool = Field(False, description="Fit products of different variables too, at n(n − 1)/2 more runs.")
    tolerance: float = Field(0.005, gt=0, le=0.5, description="The change in β that ends the iteration.")
    max_iterations: int = Field(20, ge=2, le=1000, description="The most surfaces to fit.")


def response_surface(task: Task, options: ResponseSurfaceOptions) -> Result:
    """First order, on quadratics fitted ever closer to the design point. It needs no gradients, so it bears noise."""
    if options.cross_terms and task.dimension > _MOST_VARIABLES_WITH_CROSS_TERMS:
        raise MethodError(f"cross_terms is for at most {_MOST_VARIABLES_WITH_CROSS_TERMS} variables. Leave it out.")
    iteration = Iteration(task, options.width, options.cross_terms, options.tolerance)
    try:
        point = iteration.settle(options.max_iterations)
    except MethodError as error:
        return Result.failure(f"The response surface did not settle. {error}", history=iteration.history)
    found = _reviewed(task, iteration, point)
    described = describe(task, found.points[0])
    details = {key: described[key] for key in ("design_point", "importance")}
    details |= {"summary": f"β settled after {len(iteration.history)} quadratics.", "history": iteration.history}
    result = Result(
        beta=described["beta"], details=details, handover=hand_over(task, found.points, found.search_doubts)
    )
    if iteration.scatter is not None:
        result = result.noting(
            f"g is noisy or rough, so β is the mean of several fits. Its standard error is {iteration.scatter:.1g}."
        )
    return result.doubting(*found.search_doubts, *found.shape_doubts)


def _reviewed(task: Task, iteration: Iteration, point: DesignPoint) -> Review:
    surface, found = iteration.surface, Review([point])
    u, values = map(np.concatenate, zip(*iteration.stars, strict=True))
    try:
        try_shortcut(surface, point, u, (iteration.balance or task.problem.system.combine)(values))
        found = review(surface, point, starts=1, check=True)
        if not found.search_doubts and has_rival(task, surface, found.points[0], *iteration.stars[0]):
            found.search_doubts.append(_RIVAL)
        if iteration.balance:
            found.points = [iteration.balance.undo(each) for each in found.points]
    except (BudgetSpent, ModelError) as error:
        found.search_doubts.append(f"The design point could not be checked. {error}")
    return found


PLUGIN = Solver(response_surface, ResponseSurfaceOptions, handles_nan=True)
