"""What a sampler has found so far, and the result that it makes."""

from typing import Any

from relflow import MethodError, Result

from .estimate import Estimate
from .failures import Failures, capacity
from .goal import Goal

_LONGEST_HISTORY = 200
#: With the interval's ends further apart than this factor, pf is off by a factor of two too often to be `ok`.
_WIDEST = 2.5
#: Unknown outcomes that make up less of pf than this get a remark, not a doubt.
_NEGLIGIBLE = 0.01


class Record:
    def __init__(self, goal: Goal) -> None:
        self.goal, self.task = goal, goal.task
        self.failures = Failures.none(self.task)
        self.estimate: Estimate | None = None
        self.drawn = 0
        self._history: list[dict[str, Any]] = []

    @property
    def room_for_failures(self) -> int:
        return capacity(self.task) - len(self.failures)

    @property
    def is_done(self) -> bool:
        return self.estimate is not None and self.goal.is_met(self.estimate)

    def keep(self, *failures: Failures) -> None:
        self.failures = self.failures.joined(failures, capacity(self.task))

    def update(self, estimate: Estimate, drawn: int) -> None:
        self.estimate, self.drawn = estimate, drawn
        if self._history and self._history[-1]["calls"] == self.task.calls:
            self._history.pop()
        if len(self._history) >= _LONGEST_HISTORY:
            del self._history[1::2]
        figures = {key: getattr(estimate, key) for key in ("pf", "cov", "low", "high")}
        self._history.append({"calls": self.task.calls, **figures})
        self.goal.show_progress(estimate, drawn)

    def result(self, summary: str, **more: Any) -> Result:
        estimate = self.estimate
        if estimate is None:
            raise MethodError(f"max_calls was reached after {self.task.calls:,} calls, before any estimate. Raise it.")
        if estimate.unknown >= 1 - 1e-9:
            raise MethodError("The outcome is unknown at every point tried: g is NaN, or the run was lost.")
        details = {"summary": summary, "samples": self.drawn, **more, **self.failures.details(self.task)}
        result = Result(
            pf=estimate.pf,
            cov=estimate.cov,
            interval=(estimate.low, estimate.high),
            details=details | {"history": self._history},
        )
        return _told_of_unknown(result, estimate).doubting(*self._doubts(estimate))

    def _doubts(self, estimate: Estimate) -> list[str]:
        if estimate.pf == 0:
            return [
                f"No failure was seen in {self.task.calls:,} calls, so there is only an upper bound: pf is below "
                f"{estimate.high:.3g}. Check that the limit state can fail; if so, allow more calls or change method."
            ]
        doubts = [*estimate.doubts, *self.goal.shortfall(estimate, self.drawn)]
        if estimate.high > _WIDEST * estimate.low and estimate.unknown <= estimate.pf / 2:
            doubts.append(
                f"The interval, {estimate.low:.3g} to {estimate.high:.3g}, is too wide to be of much use. "
                "Allow more samples or calls, or change method."
            )
        return doubts


def _told_of_unknown(result: Result, estimate: Estimate) -> Result:
    if not estimate.unknown:
        return result
    message = (
        f"The outcome is unknown (g is NaN, or the run was lost) with a probability of about {estimate.unknown:.3g}. "
        "pf counts that as failure, and the interval covers both outcomes. Bound the variables, or mend the model."
    )
    return result.doubting(message) if estimate.unknown > _NEGLIGIBLE * estimate.pf else result.noting(message)
