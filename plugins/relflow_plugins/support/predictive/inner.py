"""β for given values of the uncertain parameters, by the inner step."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from relflow import Array, InputError, MethodError, Result, Task

from .space import Space

#: From a standard error to the half-width of a 95 % interval.
Z_95 = 1.96
FORM: dict[str, Any] = {"method": "form", "surrogate": None}


class Inner:
    """Runs ``step`` with the parameters held fixed, and keeps every result for the verdict."""

    def __init__(self, task: Task, space: Space, step: Mapping[str, Any]) -> None:
        self.task, self.space, self.step = task, space, step
        self.results: list[Result] = []
        #: How many analyses are expected in all, so that the first does not spend the whole budget.
        self.planned = 1 + 2 * len(space)
        self._known: dict[bytes, Result] = {}

    def at(self, u: Array) -> Result:
        if (key := u.tobytes()) not in self._known:
            self._known[key] = self.with_values({name: float(x[0]) for name, x in self.space.values(u[None]).items()})
        return self._known[key]

    def budgeted(self, shares: int) -> Mapping[str, Any]:
        """The step, held to one share of the calls that are left. A sampler would otherwise take them all."""
        left = self.task.calls_left
        return self.step if left is None else {"max_calls": max(left // shares, 1), **self.step}

    def with_values(self, values: Mapping[str, float]) -> Result:
        where = ", ".join(f"{name} = {value:.5g}" for name, value in list(values.items())[:8])
        try:
            problem = self.task.problem.with_values(values)
        except InputError as error:
            result = Result.failure(f"{error} Bound that parameter with `truncate`, or choose another family.")
        else:
            result = self.task.solve(self.budgeted(max(self.planned - len(self.results), 2)), problem)
        lead = f"With {where}, {self.step['method']} {'failed' if result.status == 'failed' else 'is doubtful'}: "
        if result.status != "ok":
            result = result.replace(warnings=[lead + " ".join(result.warnings)])
        self.results.append(result)
        self.task.progress(len(self.results), max(self.planned, len(self.results)))
        return result

    def betas(self, points: Array) -> Array:
        """Raises MethodError unless each has a finite β."""
        return np.array([finite_beta(self.at(u)) for u in points])

    def doubts(self) -> list[str]:
        """One doubt for all the inner results that are not ``ok``."""
        unsure = [result for result in self.results if result.status != "ok"]
        if not unsure:
            return []
        return [f"{len(unsure)} of the {len(self.results)} inner analyses cannot be trusted. {unsure[0].warnings[0]}"]


def finite_beta(result: Result) -> float:
    if result.beta is None or not math.isfinite(result.beta):
        reason = " ".join(result.warnings) or "The inner step gave no failure probability."
        raise MethodError(f"A finite β is needed for each value of the uncertain parameters. {reason}")
    return result.beta


def beta_error(results: Sequence[Result]) -> float:
    """The largest standard error of β that these results own to; zero for a method that measures none."""
    bounds = np.array([result.interval for result in results if result.interval]).reshape(-1, 2)
    betas = scipy.special.ndtri(np.clip(bounds, 1e-300, 1 - 1e-16))
    return float(np.max(betas[:, 1] - betas[:, 0], initial=0) / (2 * Z_95))
