"""Runs a step on the problem at trial values of one parameter."""

import math
from collections.abc import Mapping
from typing import Any

import scipy

from relflow import BudgetSpent, InputError, MethodError, ModelError, Problem, Result, Task

from .root import Trial

#: These stop by themselves. Any other method might spend the whole of ``max_calls`` on the first trial.
_FRUGAL = ("form", "jc", "practical", "mean_value", "sorm", "asymptotic", "system_form")
_TRIALS_BUDGETED = 6


class Trials:
    def __init__(self, task: Task, name: str, target: float, step: Mapping[str, Any]) -> None:
        self._task, self._name, self._target, self._step = task, name, target, step
        self.results: dict[float, Result] = {}

    def problem(self, value: float) -> Problem:
        return self._task.problem.with_values({self._name: value})

    def __call__(self, value: float) -> Trial:
        self.results[value] = result = self._solve(value)
        self._task.progress(len(self.results))
        gap = math.nan if result.beta is None else result.beta - self._target
        return Trial(value, gap, abs(gap) <= self._tolerance(result))

    def _solve(self, value: float) -> Result:
        left = self._task.calls_left
        if left == 0:
            raise BudgetSpent("max_calls was reached before the target was. Raise it.")
        step = dict(self._step)
        if left is not None and step["method"] not in _FRUGAL:
            step.setdefault("max_calls", max(1, left // max(2, _TRIALS_BUDGETED - len(self.results))))
        try:
            result = self._task.solve(step, self.problem(value))
        except (InputError, ModelError) as error:
            if not self.results:
                raise
            return Result.failure(str(error))
        if result.status == "failed" and left is not None and "max_calls" in result.warnings[0]:
            raise BudgetSpent(result.warnings[0])
        if result.status != "failed" and result.beta is None:
            raise MethodError(f"{result.method} gives no β. Set `using` to a method that does, such as form.")
        return result

    def _tolerance(self, result: Result) -> float:
        """There is no use in hitting the target much more closely than the method knows β."""
        floor = 1e-6 if self._task.free else 5e-4
        if result.interval is None:
            return floor
        low, high = map(float, scipy.special.ndtri(result.interval))
        return max(floor, min((high - low) / 8, 0.02)) if math.isfinite(high - low) else floor
