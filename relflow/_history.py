"""What the steps so far have learnt about one problem."""

from functools import cached_property

import numpy as np

from . import _fuzzy
from ._arrays import Array
from ._plugin import Choice
from ._probability.marginal import Conditional
from ._probability.transform import Transform
from ._problem import Problem
from ._result import Result

#: More than any surrogate can use, and few enough to keep memory flat under a sampler.
MAX_KNOWN_RUNS = 2000


class History:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.results: list[Result] = []
        self._runs: list[tuple[Array, Array]] = []
        self._room = MAX_KNOWN_RUNS

    @cached_property
    def crisp(self) -> "History":
        return History(_fuzzy.crisp(self.problem))

    @cached_property
    def fuzzy(self) -> "History":
        return History(_fuzzy.with_random_thresholds(self.problem))

    def remember(self, x: Array, values: Array) -> None:
        if self._room > 0:
            self._runs.append((x[: self._room].copy(), values[: self._room].copy()))
            self._room -= len(x)

    def known_runs(self) -> tuple[Array, Array]:
        if not self._runs:
            return np.empty((0, len(self.problem.names))), np.empty((0, len(self.problem.system.names)))
        x, values = map(np.concatenate, zip(*self._runs, strict=True))
        first = np.sort(np.unique(x, axis=0, return_index=True)[1])
        return x[first], values[first]

    def transform(self, choice: Choice | None) -> Transform:
        return self._default_transform if choice is None else choice.build(self.problem)

    @cached_property
    def _default_transform(self) -> Transform:
        problem = self.problem
        conditional = any(isinstance(marginal, Conditional) for marginal in problem.variables.values())
        name = "rosenblatt" if conditional or problem.dependence.copulas else "nataf"
        return problem._registry.choose("transforms", name).build(problem)
