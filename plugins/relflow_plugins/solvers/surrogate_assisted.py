"""Runs any step on a trained surrogate, and checks its answer against the true model."""

import math

import numpy as np
from pydantic import Field

from relflow import InnerStep, Options, Result, Solver, Task

from ..support.assisted.apprentice import Apprentice
from ..support.learning.answer import doubts, remarks
from ..support.learning.estimate import Estimate
from ..support.learning.validation import describe_surrogates

_MOST_CHECKS = 5
_POINTS_CHECKED = 4
#: How far the true surface may lie from a design point, in standard deviations: the aim, and the limit.
_CLOSE, _TOO_FAR = 0.01, 0.03
#: How far the surrogate's own pf may lie from the best estimate of the true one.
_SURROGATE_ERROR = 0.07
#: A method without an interval is approximate by nature, and is doubted only beyond this factor.
_METHOD_ERROR = 1.5


class SurrogateAssistedOptions(Options):
    step: InnerStep = Field(description="The step to run on the surrogate.")


def surrogate_assisted(task: Task, options: SurrogateAssistedOptions) -> Result:
    """What a step with a `surrogate` runs: trains it near the limit state, solves on it, and checks the answer."""
    apprentice = Apprentice(task)
    truth = apprentice.train()
    reasons = doubts(apprentice.guide, truth)
    result, gap = _solve_and_check(task, apprentice, options.step)
    details = {**result.details, **describe_surrogates(task, apprentice.surrogates, apprentice.guide.runs)}
    details["summary"] = (
        f"Ran {result.method} on a {details['surrogate']} surrogate, trained on {len(apprentice.guide.runs):,} runs."
    )
    result = result.replace(details=details)
    if result.pf is None:
        return result.noting("The step ran on a surrogate, which may itself be at fault. Try `auto` without one.")
    own = apprentice.probability()
    reasons += _gap_doubts(gap) + _pf_doubts(result, own, truth)
    return _widened(result, own, truth).noting(*remarks(apprentice.guide)).doubting(*reasons)


def _solve_and_check(task: Task, apprentice: Apprentice, step: InnerStep) -> tuple[Result, float]:
    """The result, and how far the true surface lies from its design points: NaN if that could not be found."""
    for _ in range(_MOST_CHECKS):
        result = task.solve(step, on=apprentice.stand_in)
        points = result.handover.get("design_points", ())[:_POINTS_CHECKED]
        if result.pf is None or not points:
            return result, 0.0
        g = apprentice.run(np.array([point.u for point in points]))
        if g is None:
            return result, math.nan
        gap = float(np.max(np.abs(g) / [np.linalg.norm(point.gradient) for point in points]))
        if not _CLOSE < gap < math.inf:
            break
    return result, gap


def _gap_doubts(gap: float) -> list[str]:
    if gap <= _TOO_FAR:
        return []
    if not math.isfinite(gap):
        return ["The design point could not be checked on the true model: the budget had ended, or the run crashed."]
    return [
        f"The true limit state lies about {gap:.2g} standard deviations from the surrogate's design point, "
        "so β may be off by as much. Try the kriging surrogate, or `auto`."
    ]


def _pf_doubts(result: Result, own: float, truth: Estimate) -> list[str]:
    told = f"the runs of the true model put it between {truth.low:.3g} and {truth.high:.3g}"
    if abs(own - truth.pf) > _SURROGATE_ERROR * truth.pf:
        return [f"The surrogate does not fit well: its pf is {own:.3g}, while {told}. Try `auto` without it."]
    low, high = result.interval or (result.pf or 0, result.pf or 0)
    if high < truth.low / _METHOD_ERROR or low > truth.high * _METHOD_ERROR:
        return [f"{result.method} does not suit this limit state: it gives pf = {result.pf:.3g}, while {told}."]
    return []


def _widened(result: Result, own: float, truth: Estimate) -> Result:
    """The interval allows for the step's sampling error and for the surrogate's error too."""
    if result.interval is None:
        return result
    low, high = result.interval
    if not own or not result.pf:
        return result.replace(interval=(min(low, truth.low), max(high, truth.high)))
    return result.replace(interval=(low * min(truth.low / own, 1), high * max(truth.high / own, 1)))


PLUGIN = Solver(surrogate_assisted, SurrogateAssistedOptions, handles_nan=True, handles_surrogate=True)
