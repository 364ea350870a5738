"""The one path from a point to the values of the limit states."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .runner import Runner
from .tally import Tally

if TYPE_CHECKING:
    from .._problem import Problem


class Evaluator:
    def __init__(self, problem: "Problem", runner: Runner, tally: Tally) -> None:
        self._problem, self._runner, self._tally = problem, runner, tally

    def __call__(self, x: Array) -> Array:
        problem = self._problem
        self._tally.charge(len(x))
        values: dict[str, Any] = {**problem.constants, **dict(zip(problem.names, x.T, strict=True))}
        if problem.model:
            inputs = {name: np.broadcast_to(values[name], len(x)) for name in problem._model_inputs}
            if problem.model.vectorized:
                values |= problem.model.run(inputs)
            else:
                runs = [problem.model.run({name: float(v[i]) for name, v in inputs.items()}) for i in range(len(x))]
                values |= {name: np.array([run[name] for run in runs]) for name in runs[0]}
        columns = problem._limit_states(values, len(x))
        if np.isnan(columns).any():
            self._tally.add_undefined(int(np.isnan(problem.system.combine(columns)).sum()))
        return columns

    def noise(self) -> Array:
        return np.zeros(len(self._problem.system.names))
