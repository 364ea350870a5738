"""Inverse reliability: the value of one parameter at which β reaches its target."""

import math
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from relflow import BudgetSpent, InnerStep, InputError, Options, Plot, Problem, Result, Series, Solver, Task

from ..support.design.root import Search, Trial
from ..support.design.start import present_value
from ..support.design.trials import Trials

_QUICK_FORM = {"method": "form", "check": False, "starts": 1}
#: The first move, as a share of the present value.
_FIRST_STEP = 0.05
#: A search that ends farther than this from the target has met a jump.
_MISS = 0.02


class DesignOptions(Options):
    solve_for: str = Field(description="A parameter, such as `P`, or a variable's parameter, such as `R.mean`.")
    target_beta: float = Field(ge=-10, le=30, description="The reliability index to reach.")
    using: InnerStep | None = Field(
        None,
        description="The method or step that gives β; else `form`, or `system_form` on a system.",
    )
    lower: float | None = Field(None, description="The least value to try.")
    upper: float | None = Field(None, description="The greatest value to try.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise InputError("this must be above `lower`.", ["upper"])
        return self


def design(task: Task, options: DesignOptions) -> Result:
    """Solves for the value of a parameter that gives the target β, and passes it on to later steps."""
    using = options.using or {"method": "system_form" if len(task.problem.system.names) > 1 else "form"}
    assert isinstance(using, Mapping)
    trials = Trials(task, options.solve_for, options.target_beta, using)
    try:
        found = _search(task, options, trials, by_form=using == {"method": "form"})
    except BudgetSpent as error:
        return Result.failure(f"The search for {options.solve_for} stopped short: {error}", trials=_rows(trials))
    if found is None:
        return Result.failure(_unreachable(options, trials), trials=_rows(trials))
    return _result(options, trials, found)


def _search(task: Task, options: DesignOptions, trials: Trials, by_form: bool) -> Trial | None:
    low = -math.inf if options.lower is None else options.lower
    high = math.inf if options.upper is None else options.upper
    present, size = present_value(task.problem, options.solve_for)
    start = min(max(present, low), high)
    step = _FIRST_STEP * (size if start == present else abs(start) or size) * (-1 if start == high else 1)
    slope = None
    if not (task.free and by_form):
        # A bare FORM brings the costlier step near its answer, and says which way and how far to move from there.
        quick = Trials(task, options.solve_for, options.target_beta, _QUICK_FORM)
        rough = Search(quick, low, high)
        if found := rough.run(start, step):
            start, slope = found.value, _slope(rough.trials, found)
        elif by_form:
            trials.results = quick.results
            return None
    return Search(trials, low, high).run(start, step, slope)


def _slope(trials: list[Trial], at: Trial) -> float | None:
    others = [trial for trial in trials if 0.01 < abs(trial.gap - at.gap) < math.inf]
    near = min(others, key=lambda trial: abs(trial.value - at.value), default=None)
    return None if near is None else (near.gap - at.gap) / (near.value - at.value)


def _result(options: DesignOptions, trials: Trials, found: Trial) -> Result:
    inner, name = trials.results[found.value], options.solve_for
    summary = f"{name} = {found.value:.6g} gives β = {inner.beta:.4f} by {inner.method}."
    details = {**inner.details, "summary": summary, "solve_for": name, "value": found.value}
    details |= {"target_beta": options.target_beta, "trials": _rows(trials)}
    result = inner.replace(
        details=details, problem=(problem := trials.problem(found.value)), plots=[_plot(options, trials)]
    )
    if not found.close and abs(found.gap) > _MISS:
        result = result.doubting(
            f"β jumps across the target at this value of {name}, so the safe side of the jump is given. "
            "If the method samples, give it more samples."
        )
    if problem.uncertain and inner.method != "predictive":
        result = result.noting("The uncertain parameters are held at their means. `using: predictive` spreads them.")
    return result


def _rows(trials: Trials) -> list[dict[str, Any]]:
    return [{"value": value, "beta": one.beta, "status": one.status} for value, one in trials.results.items()]


def _plot(options: DesignOptions, trials: Trials) -> Plot:
    values = sorted(trials.results)
    tried = Series("trials", values, [trials.results[value].beta for value in values], "points")
    target = Series("target", (), [options.target_beta], "guide")
    return Plot("The search for the target β", options.solve_for, "β", [tried, target])


def _unreachable(options: DesignOptions, trials: Trials) -> str:
    betas = {value: result.beta for value, result in trials.results.items() if result.beta is not None}
    if not betas:
        return f"No value of {options.solve_for} gave a β. {next(iter(trials.results.values())).warnings[0]}"
    best = min(betas, key=lambda value: abs(betas[value] - options.target_beta))
    if len(betas) > 1 and max(betas.values()) - min(betas.values()) < 1e-9:
        return (
            f"β stays at {betas[best]:.4f} whatever {options.solve_for} is, from {min(betas):.4g} to {max(betas):.4g}. "
            "Solve for something that affects failure, or start it at a value of the right size."
        )
    return (
        f"The target β = {options.target_beta:g} was not reached with {options.solve_for} from {min(betas):.4g} to "
        f"{max(betas):.4g}. The nearest was β = {betas[best]:.4f}, at {best:.6g}. Change the target, the start or "
        "limits of the search, or another part of the design."
    )


def _check(problem: Problem, options: DesignOptions) -> None:
    try:
        present_value(problem, options.solve_for)
    except InputError as error:
        raise InputError(error.message, ["solve_for"]) from None


PLUGIN = Solver(design, DesignOptions, runs_steps=True, changes_problem=True, handles_uncertain=True, check=_check)
