"""Runs active learning and puts its outcome into words."""

from typing import Any

import numpy as np
from pydantic import Field

from relflow import Options, Result, Surrogate, Task

from ..sampling.failures import Failures
from .batch_hint import BatchHint
from .estimate import Estimate, estimate
from .kriging import Kriging
from .learner import Learner
from .validation import describe_surrogates

DEFAULT_TOLERANCE = 0.1
_FAILURES_DESCRIBED = 15_000
_TOO_OPEN = 0.1
_UNSETTLED = 1.3
BATCH = Field(1, ge=1, le=200, description="Model runs a round while learning. Set it to the number of workers.")


class LearningOptions(Options):
    tolerance: float = Field(DEFAULT_TOLERANCE, ge=0.001, le=0.5, description="The interval's half-width over pf.")
    batch: int = BATCH


def learnt_result(task: Task, surrogates: list[Surrogate], tolerance: float, batch: int) -> Result:
    learner = Learner(task, surrogates, tolerance, batch)
    learner.runs.timing = BatchHint(task, batch).timing
    found = within_tolerance(learner)
    details: dict[str, Any] = {
        "summary": _summary(learner),
        **_failures(learner, found).details(task),
        **describe_surrogates(task, surrogates, learner.runs),
        "unexplored": found.unexplored,
        "history": [*learner.history, {"calls": task.calls, "pf": found.pf, "low": found.low, "high": found.high}],
    }
    result = Result(pf=found.pf, interval=(found.low, found.high), details=details)
    return result.noting(*remarks(learner)).doubting(*doubts(learner, found))


def within_tolerance(learner: Learner) -> Estimate:
    """The rounds judge the band from a small sample, so the final one can prove it too wide, or find more."""
    for _ in range(3):
        learner.learn()
        found = estimate(learner)
        if learner.spent:
            break
        if not learner.correction and not learner.checker.covers(found.pf) and len(found.integral.u):
            learner.sampler.follow(found.integral.u, found.integral.weights)
        elif not 1 < found.half_width / learner.tolerance < 1.5:
            break
    return found


def doubts(learner: Learner, found: Estimate) -> list[str]:
    reasons = []
    if learner.spent:
        reasons.append(
            f"The budget ended after {learner.task.calls:,} calls, before the answer had passed its checks. "
            "Raise max_calls and run again: it carries on from the stored runs."
        )
    if found.unknown and found.half_width > learner.tolerance:
        reasons.append(
            f"The model gives no answer in a region of probability {found.unknown:.2g}, which pf counts as failure; "
            "the interval covers both outcomes. Mend the model, bound the variables, or set `on_failure: fail` if a "
            "crash means collapse."
        )
    if not (learner.runs.g <= 0).any() or not found.pf:
        reasons.append(
            f"No failure was confirmed in {len(learner.runs):,} runs, so rely on the upper bound, {found.high:.2g}, "
            "alone. Check the limit state's sign and units."
        )
    if (learner.runs.g <= 0).all():
        reasons.append("Every run failed. Check the limit state's sign: failure is a value of zero or less.")
    if not reasons and not learner.correction and not learner.checker.covers(found.pf, _UNSETTLED):
        reasons.append("The estimate kept changing after it had passed its checks. Compare with subset_simulation.")
    if not reasons and len(learner.scout.finds) > 1 and found.unexplored > _TOO_OPEN:
        reasons.append(
            f"Probes kept finding new failure modes, and {found.unexplored:.0%} of directions could still hide one, "
            "so pf may be higher. Give each mode a named limit state of its own."
        )
    if not reasons and found.half_width > learner.tolerance:
        reasons.append(
            f"The interval is ±{100 * found.half_width:.3g} % of pf, wider than the tolerance, and more runs would "
            "not narrow it. Compare with subset_simulation."
        )
    return reasons


def remarks(learner: Learner) -> list[str]:
    notes = []
    if lost := int(np.isnan(learner.runs.g).sum()):
        notes.append(
            f"{lost:,} of the runs gave no answer. The interval allows for either outcome in the region where they lie."
            if learner.belief.has_lost_region
            else f"{lost:,} of the runs gave no answer, but points right beside them did, and the surrogate uses those."
        )
    if learner.scout.crashes:
        notes.append(
            f"The model crashed on {learner.scout.crashes:,} of the far probes for hidden failure modes. "
            "It ran at nearer points in the same directions."
        )
    return notes


def _failures(learner: Learner, found: Estimate) -> Failures:
    """Failures of the surrogate. Its values have the signs of the limit states, which is all that is read of them."""
    u, weights = (each[:_FAILURES_DESCRIBED] for each in (found.integral.u, found.integral.weights))
    is_system = len(learner.belief.surrogates) > 1
    return Failures(u, learner.belief.signs(u) if is_system else np.full((len(u), 1), -1.0), weights)


def _summary(learner: Learner) -> str:
    sampled = len(learner.correction or ())
    text = f"Learnt a {learner.task.surrogate or 'kriging'} surrogate from {len(learner.runs) - sampled:,} runs"
    models = [each.model for each in learner.belief.surrogates if isinstance(each, Kriging)]
    if len(models) == 1 and len(models[0].pieces) > 1:
        text += f", in {len(models[0].pieces)} pieces that meet at {'a jump' if models[0].rule == 'jump' else 'kinks'}"
    return text + (f", and corrected its pf by sampling {sampled:,} more." if sampled else ".")
