"""Runs any step on a trained surrogate, and checks its answer against the true model."""

import math

from pydantic import Field

from relflow import InnerStep, Options, Result, Solver, Task

from ..support.assisted.apprentice import Apprentice
from ..support.assisted.trial import Trial, factor, tried
from ..support.learning.answer import doubts, remarks
from ..support.learning.estimate import Estimate
from ..support.learning.validation import describe_surrogates

#: How far the true surface may lie from a design point, in standard deviations.
_TOO_FAR = 0.03
#: The factor by which using the surrogate may change pf.
_SURROGATE_ERROR = 1.07
#: A method without an interval is approximate by nature, and is doubted only beyond this factor.
_METHOD_ERROR = 1.5
_INSTEAD = "Try the kriging surrogate, or `auto`."


class SurrogateAssistedOptions(Options):
    step: InnerStep = Field(description="The step to run on the surrogate.")


def surrogate_assisted(task: Task, options: SurrogateAssistedOptions) -> Result:
    """What a step with a `surrogate` runs: trains it near the limit state, solves on it, and checks the answer."""
    apprentice = Apprentice(task)
    apprentice.train()
    trial = tried(task, apprentice, options.step)
    result = _described(task, apprentice, trial.result)
    if result.pf is None:
        return result.noting("The step ran on a surrogate, which may itself be at fault. Try `auto` without one.")
    truth = apprentice.truth()
    own = apprentice.probability()
    misfits = [*doubts(apprentice.guide, truth), *_gap_doubts(trial.gap), *_fit_doubts(trial, own, truth)]
    changes = {"details": {**result.details, "learnt_pf": {"pf": truth.pf, "interval": (truth.low, truth.high)}}}
    if "search_doubts" in result.handover:
        changes["handover"] = {**result.handover, "search_doubts": (*result.handover["search_doubts"], *misfits)}
    result = _widened(result.replace(**changes), own, truth).noting(*remarks(apprentice.guide))
    return result.doubting(*(misfits or _method_doubts(trial.result, truth)))


def _described(task: Task, apprentice: Apprentice, result: Result) -> Result:
    details = describe_surrogates(task, apprentice.surrogates, apprentice.guide.runs)
    ran = f"Ran {result.method} on a {details['surrogate']} surrogate, trained on {details['training_points']:,} runs."
    details["summary"] = f"{ran} {result.details.get('summary', '')}".strip()
    return result.replace(details={**result.details, **details})


def _gap_doubts(gap: float) -> list[str]:
    if gap <= _TOO_FAR:
        return []
    if not math.isfinite(gap):
        return ["The design point could not be checked on the true model: the budget had ended, or the run crashed."]
    return [
        f"The true limit state lies about {gap:.2g} standard deviations from the surrogate's design point, "
        "so β may be off by as much. Use `auto`."
    ]


def _fit_doubts(trial: Trial, own: float, truth: Estimate) -> list[str]:
    if factor(own, truth.pf) > _SURROGATE_ERROR:
        return [f"The surrogate does not fit well: its pf is {own:.3g}, while {_told(truth)}. {_INSTEAD}"]
    pf = trial.result.pf or 0
    if trial.on_guide and min(factor(pf, trial.on_guide), factor(pf, truth.pf)) > _SURROGATE_ERROR:
        return [
            f"The answer depends on the surrogate: {trial.result.method} gives pf = {trial.on_guide:.3g} on kriging "
            f"fitted to the same runs. {_INSTEAD}"
        ]
    return []


def _method_doubts(result: Result, truth: Estimate) -> list[str]:
    pf = result.pf or 0
    low, high = result.interval or (pf / _METHOD_ERROR, pf * _METHOD_ERROR)
    # Two 95 % intervals may just fail to meet by chance.
    slack = _SURROGATE_ERROR if result.interval else 1
    if high * slack < truth.low or low > truth.high * slack:
        return [f"{result.method} does not suit this limit state: it gives pf = {pf:.3g}, while {_told(truth)}."]
    return []


def _told(truth: Estimate) -> str:
    return f"the runs of the true model put it between {truth.low:.3g} and {truth.high:.3g}"


def _widened(result: Result, own: float, truth: Estimate) -> Result:
    """The interval allows for the step's sampling error and for the surrogate's error too."""
    if result.interval is None:
        return result
    low, high = result.interval
    if not own or not result.pf:
        return result.replace(interval=(min(low, truth.low), max(high, truth.high)))
    return result.replace(interval=(low * min(truth.low / own, 1), high * max(truth.high / own, 1)))


PLUGIN = Solver(surrogate_assisted, SurrogateAssistedOptions, handles_nan=True, handles_surrogate=True)
