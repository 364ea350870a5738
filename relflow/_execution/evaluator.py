"""The one path from a point to the values of the limit states."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .._errors import InputError
from .._limit_states import LONE_OUTPUT
from .._probability.distribution import Distribution
from .model import Model
from .runner import Runner
from .tally import Tally

if TYPE_CHECKING:
    from .._problem import Problem
    from .noise import Noise


class Evaluator:
    def __init__(self, problem: "Problem", runner: Runner, tally: Tally) -> None:
        self._problem, self._runner, self._tally = problem, runner, tally
        self._accepted: set[tuple[str, ...]] = set()

    def __call__(self, x: Array) -> Array:
        """A column for each limit state: NaN where a run was lost, −inf where it counts as collapse."""
        problem = self._problem
        self._runner.check()
        if self._may_be_undefined and not (defined := ~np.isnan(x).any(axis=1)).all():
            columns = np.full((len(x), len(problem.system.names)), np.nan)
            columns[defined] = self._at(x[defined])
            if problem.model is None:
                self._tally.charge(int((~defined).sum()))
        else:
            columns = self._at(x)
        if np.count_nonzero(np.isnan(columns)):
            self._tally.add_undefined(int(np.isnan(problem.system.combine(columns)).sum()))
        return columns

    def noise(self) -> Array:
        """The absolute error that rounding causes in each limit state, near the latest points."""
        noise = np.zeros(len(self._problem.system.names))
        latest = self._noise.latest if self._problem.model else None
        if latest is None:
            return noise
        outputs = {name: column[0] for name, column in latest.outputs.items()}
        values = {**outputs, **self._named(latest.x[:1])}
        for name, error in self._noise.errors([name for name in outputs if name in self._words]).items():
            if error:
                noise += self._shift(values, name, error)
        return noise

    def _at(self, x: Array) -> Array:
        if self._problem.model is not None:
            return self._through(self._problem.model, x)
        self._tally.charge(len(x))
        return self._problem._limit_states(self._named(x), len(x))

    @cached_property
    def _may_be_undefined(self) -> bool:
        """A conditional variable is NaN where its parameters are invalid, and a model must never be given that."""
        variables = self._problem.variables.values()
        return self._problem.model is not None or not all(isinstance(each, Distribution) for each in variables)

    def _named(self, x: Array) -> dict[str, Any]:
        return {**self._problem.constants, **{name: x[:, column] for column, name in enumerate(self._problem.names)}}

    def _through(self, model: Model, x: Array) -> Array:
        problem, values = self._problem, self._named(x)
        inputs = np.empty((len(x), len(problem._model_inputs)), order="F")
        for column, name in enumerate(problem._model_inputs):
            inputs[:, column] = values[name]
        outcome = self._runner.session(model, problem._model_inputs).outcome(inputs, self._tally, self._require)
        if len(outcome.failures) < len(x):
            self._noise.record(x, inputs, outcome.outputs, outcome.failures)
            columns = problem._limit_states({**outcome.outputs, **values}, len(x))
        else:
            columns = np.empty((len(x), len(problem.system.names)))
        for row, failure in outcome.failures.items():
            columns[row] = -np.inf if failure.collapsed(model.on_failure) else np.nan
        return columns

    def _require(self, outputs: tuple[str, ...]) -> None:
        if outputs not in self._accepted:
            names = list(map(str, outputs))
            if self._problem.spec["limit_state"] is None and LONE_OUTPUT not in names:
                raise InputError(f"add a limit_state that uses the outputs: {', '.join(names)}.", ["model"])
            self._problem._limit_states.require(names)
            self._accepted.add(outputs)

    @cached_property
    def _noise(self) -> "Noise":
        from .noise import Noise

        assert self._problem.model is not None
        return Noise(self._problem.model, self._problem._model_inputs)

    @cached_property
    def _words(self) -> set[str]:
        states = self._problem._limit_states
        return {word for each in (*states.expressions.values(), *states.definitions.values()) for word in each.words}

    def _shift(self, values: Mapping[str, Any], name: str, error: float) -> Array:
        """How far the limit states move with one output. The smaller side is taken, as the other may hold a jump."""
        g = self._problem._limit_states({**values, name: values[name] + np.array([0, error, -error])}, 3)
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(np.fmin(*np.abs(g[1:] - g[0])), nan=0.0, posinf=0.0)
