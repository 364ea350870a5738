"""The joint approach: one analysis with the uncertain parameters among the variables (equation 15)."""

from relflow import MethodError, Problem, Result

from . import exactness
from .band import Band
from .inner import FORM, Inner
from .nested import shape_by_form
from .quadratic import Quadratic
from .space import tied_to_variables


def joint(inner: Inner, problem: Problem) -> Result:
    task, method = inner.task, inner.step["method"]
    # Under a budget, some is kept back if the posterior will have to be checked.
    result = task.solve(inner.budgeted(2 if exactness.posteriors(inner) else 1), problem)
    summary = f"Joint approach: {method} with {', '.join(inner.space.names)} among the variables."
    summary = f"{summary} {result.details.get('summary', '')}".strip()
    # Design points and surrogates belong to the enlarged problem, and are of no use to later steps.
    result = result.replace(details={**result.details, "summary": summary}, handover={})
    return result if result.pf is None else _with_band(_exact(result, inner), inner)


def _with_band(result: Result, inner: Inner) -> Result:
    problem = inner.task.problem
    if tied := tied_to_variables(problem):
        return result.noting(f"There is no band of β, as {tied[0]} is correlated with a variable.")
    if not inner.task.free:  # a model is spared the many runs of a sampler at each of several sets of parameters
        inner = Inner(inner.task, inner.space, FORM)
    try:
        if inner.task.free or problem.spec["membership"] is not None or len(problem.system.names) > 1:
            band = Band.from_differences(inner.space, Quadratic.at_mean(inner))
        else:
            band = Band.from_design_point(inner)
    except MethodError as error:
        return result.noting(f"There is no point estimate or band of β. {error}")
    remarks = [f"The band of β may be off, though pf does not rest on it. {doubt}" for doubt in inner.doubts()]
    return result.replace(details={**result.details, **band.details()}).noting(*remarks)


def _exact(result: Result, inner: Inner) -> Result:
    if not exactness.posteriors(inner):
        return result
    try:
        near = shape_by_form(inner)
    except MethodError as error:
        return result.doubting(
            f"The fitted posterior could not be checked against the exact one. Use the approach `separated`. {error}"
        )
    return exactness.corrected(result, inner, near)
