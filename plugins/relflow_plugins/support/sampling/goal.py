"""When a sampler stops."""

import math
from dataclasses import dataclass
from typing import Self

from pydantic import Field

from relflow import Options, Task

from .estimate import Estimate

MOST_SAMPLES = 10**13
_CHEAP_COV, _COSTLY_COV = 0.02, 0.1
#: Given only max_calls, a sampler keeps the rest of the budget once it is this precise.
_AMPLE_COV = 0.01
_COSTLY_CALLS = 5000


class SamplerOptions(Options):
    samples: int | None = Field(
        None, ge=1, le=MOST_SAMPLES, description="How many samples to draw; beside `target_cov`, the most to draw."
    )
    target_cov: float | None = Field(
        None, ge=1e-6, le=1, description="Stop once the coefficient of variation of pf is this small."
    )


@dataclass(frozen=True)
class Goal:
    """The limits in force: those of the step, and defaults for the rest. Infinity is no limit."""

    task: Task
    asked: SamplerOptions
    samples: float
    cov: float
    #: The most that ``task.calls`` may become.
    calls: float

    @classmethod
    def of(cls, task: Task, options: SamplerOptions, cheap_calls: int = 2_000_000) -> Self:
        """``cheap_calls`` caps a step that sets no limit of its own, if the model takes whole arrays."""
        budget = None if task.calls_left is None else task.calls + task.calls_left
        if options.samples:
            return cls(task, options, options.samples, options.target_cov or 0.0, budget or math.inf)
        if budget is not None:
            return cls(task, options, math.inf, options.target_cov or _AMPLE_COV, budget)
        calls = _COSTLY_CALLS if task.costly else cheap_calls * 10 // max(task.dimension, 10)
        if options.target_cov:
            return cls(task, options, math.inf, options.target_cov, calls * (50 if task.costly else 10))
        return cls(task, options, math.inf, _COSTLY_COV if task.costly else _CHEAP_COV, calls)

    @property
    def calls_left(self) -> float:
        return max(self.calls - self.task.calls, 0)

    def room(self, drawn: int, calls_each: float = 1) -> int:
        """How many more samples the limits allow."""
        return int(min(self.samples - drawn, self.calls_left / calls_each))

    def is_met(self, estimate: Estimate) -> bool:
        """Whether the target is reached, by an error estimate that can itself be believed."""
        return self.cov > 0 and estimate.cov is not None and estimate.cov <= self.cov and not estimate.doubts

    def needed(self, estimate: Estimate, drawn: int) -> float:
        """How many samples the target will take in all, going by the first ``drawn``."""
        return drawn * (estimate.cov / self.cov) ** 2 if self.cov and estimate.cov is not None else math.inf

    def show_progress(self, estimate: Estimate, drawn: int) -> None:
        self.task.progress(drawn, max(drawn, min(self.needed(estimate, drawn), drawn + self.room(drawn))))

    def shortfall(self, estimate: Estimate, drawn: int) -> list[str]:
        """Why the step did less than it was asked to, if it did."""
        target, samples = self.asked.target_cov, self.asked.samples
        if target and estimate.cov is not None and estimate.cov > target:
            cure = "Raise `samples`" if samples and drawn >= samples else "Set a larger max_calls"
            return [
                f"Stopped after {self.task.calls:,} calls at a c.o.v. of {estimate.cov:.3g}, "
                f"short of the target of {target:g}. {cure}."
            ]
        if samples and not target and drawn < samples:
            return [f"max_calls allowed only {drawn:,} of the {samples:,} samples asked for. Raise it."]
        return []
