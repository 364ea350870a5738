"""How FORM's β and pf respond to each parameter."""

import math
from typing import Any, Literal

from pydantic import Field

from relflow import ModelError, Options, Problem, Result, Solver, Task

from ..support.design_points import describe
from ..support.first_order.reference import first_order
from ..support.names import not_among
from ..support.probability.tails import hazard
from ..support.sensitivity import Slopes

_MOST_IN_SUMMARY = 6
_HELD = {
    "normal": " The correlations of the normal scores (ρ₀) are held.",
    "stated": " The correlations are held as the study states them.",
}


class SensitivityOptions(Options):
    of: list[str] | None = Field(
        None, min_length=1, description="The variables and parameters to vary; by default, all."
    )
    hold: Literal["normal", "stated"] = Field(
        "normal", description="The correlation that stays fixed as a distribution changes: ρ₀, or the study's own."
    )


def sensitivity(task: Task, options: SensitivityOptions) -> Result:
    """The derivatives of FORM's β and pf with respect to every parameter of the distributions and of the model."""
    point, doubts = first_order(task)
    slopes, problem = Slopes(task, point, options.hold == "normal"), task.problem
    found: dict[str, tuple[float, float]] = {}
    remarks: list[str] = []
    for name in dict.fromkeys(options.of or [*problem.variables, *problem.constants]):
        if name in problem.variables:
            found |= {f"{name}.{key}": pair for key, pair in slopes.of_variable(name).items()}
        elif name in problem.constants:
            found[name] = problem.constants[name], _of_constant(slopes, name, remarks)
        else:
            remarks.append(f"{name} does not affect failure.")
    tables = _tables(found, point.beta)
    details = {"summary": _summary(task, tables) + (_HELD[options.hold] if problem.dependence.correlated else "")}
    result = Result(beta=point.beta, details=details | tables | _where(describe(task, point)))
    return result.doubting(*doubts).noting(*remarks)


def _of_constant(slopes: Slopes, name: str, remarks: list[str]) -> float:
    try:
        slope = slopes.of_constant(name)
    except ModelError as error:
        remarks.append(f"The model does not run with {name} changed slightly. Leave it out with `of`. {error}")
        return math.nan
    if not math.isfinite(slope):
        remarks.append(f"There is no derivative for {name}: the problem is undefined once it changes slightly.")
    return slope


def _tables(found: dict[str, tuple[float, float]], beta: float) -> dict[str, Any]:
    density = math.exp(-beta * beta / 2) / math.sqrt(2 * math.pi)
    return {
        "d_beta": {key: slope + 0.0 for key, (_, slope) in found.items()},
        "d_pf": {key: 0.0 - density * slope for key, (_, slope) in found.items()},
        "elasticity": {key: 0.0 - hazard(beta) * slope * value for key, (value, slope) in found.items()},
    }


def _summary(task: Task, tables: dict[str, Any]) -> str:
    """The values that matter most, among those that mean the same in every family."""
    sizes = {
        key: abs(elasticity)
        for key, elasticity in tables["elasticity"].items()
        if math.isfinite(elasticity) and (key in task.problem.constants or key.endswith((".mean", ".std")))
    }
    leading = sorted(sizes, key=lambda key: -sizes[key])[:_MOST_IN_SUMMARY] or list(tables["d_beta"])[:_MOST_IN_SUMMARY]
    listed = ", ".join(f"{key} {tables['d_beta'][key]:+.4g}" for key in leading)
    return f"The change in FORM's β for one unit more of: {listed}." if leading else "Nothing was varied."


def _where(described: dict[str, Any]) -> dict[str, Any]:
    return {key: described[key] for key in ("design_point", "importance")}


def _check(problem: Problem, options: SensitivityOptions) -> None:
    known = [*problem.declared, *problem.constants]
    for index, name in enumerate(options.of or ()):
        if name not in known:
            raise not_among(name, "a variable or a parameter", known, ["of", index])


PLUGIN = Solver(sensitivity, SensitivityOptions, check=_check)
