"""The factors of a semi-probabilistic design that match FORM's design point."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from relflow import Array, InputError, Options, Problem, Result, Solver, Task

from ..support.design.central import at_means, is_threshold, means, signed_terms
from ..support.first_order.reference import first_order
from ..support.first_order.scores import given_parents
from ..support.names import not_among
from ..support.sensitivity import Slopes

_USUAL_FRACTILE = 0.05
_MOST_IN_SUMMARY = 10


class PartialFactorOptions(Options):
    characteristic: dict[str, Annotated[float, Field(gt=0, lt=1)] | Literal["mean"]] = Field(
        {}, description="Each variable's characteristic fractile, or `mean`. Else 0.05 or 0.95, whichever is adverse."
    )
    resistance: str | None = Field(None, description="The resistance in the central safety factor: an expression.")
    load: str | None = Field(None, description="The load effect in the central safety factor: an expression.")

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.resistance is None) != (self.load is None):
            raise InputError("give both `resistance` and `load`, or neither.")
        return self


def partial_factors(task: Task, options: PartialFactorOptions) -> Result:
    """Each variable's design value over its characteristic value, inverted for a resistance, and the central factor."""
    point, doubts = first_order(task)
    problem, x = task.problem, task.transform.to_x(point.u[None])[0]
    slopes = problem.by_name(Slopes(task, point).per_unit)
    rows = [
        _row(problem, name, x, slope, options.characteristic.get(name))
        for name, slope in slopes.items()
        if not is_threshold(problem, name)
    ]
    central, summary = _central(task, options, rows)
    details: dict[str, Any] = {"summary": _listed(rows) + summary, "central_safety_factor": central}
    details["design_point"] = problem.by_name(x)
    details |= {"partial_factors": {row["variable"]: row["factor"] for row in rows}, "variables": rows}
    remarks = [
        f"{row['variable']} has no factor, as its design and characteristic values lie on either side of zero or on it."
        for row in rows
        if row["factor"] is None
    ]
    return Result(beta=point.beta, details=details).doubting(*doubts).noting(*remarks[:5])


def _listed(rows: list[dict[str, Any]]) -> str:
    factors = [f"{row['variable']} {row['factor']:.3f}" for row in rows if row["factor"] is not None]
    more = ", …" if len(factors) > _MOST_IN_SUMMARY else "."
    return f"Partial factors: {', '.join(factors[:_MOST_IN_SUMMARY])}{more} " if factors else ""


def _row(problem: Problem, name: str, x: Array, slope: float, fractile: float | str | None) -> dict[str, Any]:
    marginal, design = given_parents(problem, name, x), float(x[problem.names.index(name)])
    fractile = fractile or (_USUAL_FRACTILE if slope > 0 else 1 - _USUAL_FRACTILE)
    characteristic = float(marginal.mean if isinstance(fractile, str) else marginal.quantile(fractile))
    # A resistance is what helps by growing in size, even if the study counts it as negative.
    resists = slope * design > 0
    ratio = design / characteristic if 0 < design * characteristic < math.inf else None
    return {
        "variable": name,
        "role": "resistance" if resists else "load",
        "fractile": fractile,
        "characteristic": characteristic,
        "design": design,
        "factor": 1 / ratio if ratio and resists else ratio,
    }


def _central(task: Task, options: PartialFactorOptions, rows: list[dict[str, Any]]) -> tuple[float | None, str]:
    if options.resistance and options.load:
        resistance, load = at_means(task, [options.resistance, options.load])
        meaning = "the stated resistance over the stated load"
    elif terms := signed_terms(task.problem):
        values = at_means(task, terms)
        resistance, load = np.maximum(values, 0).sum(), -np.minimum(values, 0).sum()
        meaning = "the positive terms of the limit state over the negative ones"
    else:
        resistance, load = _plain_difference(task, rows)
        meaning = "the resistances over the loads"
    if not (0 < resistance < math.inf and 0 < load < math.inf):
        return None, "For a central safety factor, give a `resistance` and a `load` that are positive at the means."
    factor = resistance / load
    return factor, f"The central safety factor is {factor:.4g}: {meaning} at the means, {resistance:.5g} / {load:.5g}."


def _plain_difference(task: Task, rows: list[dict[str, Any]]) -> tuple[float, float]:
    """The sums of the mean resistances and of the mean loads, if one run shows that g is their difference."""
    x = means(task.problem)
    mean = task.problem.by_name(x)
    resistance, load = (sum(mean[r["variable"]] for r in rows if r["role"] == role) for role in ("resistance", "load"))
    if len(task.problem.system.names) > 1 or not np.isfinite(x).all():
        return 0.0, 0.0
    return (
        (resistance, load)
        if math.isclose(task.components_at(x[None])[0, 0], resistance - load, rel_tol=1e-4)
        else (0, 0)
    )


def _check(problem: Problem, options: PartialFactorOptions) -> None:
    for name in options.characteristic:
        if name not in problem.declared:
            raise not_among(name, "a random variable", list(problem.declared), ["characteristic", name])
    for key in ("resistance", "load") if options.load is not None else ():
        try:
            problem.replace(limit_state=getattr(options, key), system=None, membership=None)
        except InputError as error:
            raise InputError(error.message, [key]) from None


PLUGIN = Solver(partial_factors, PartialFactorOptions, check=_check)
