"""What the model predicts for each observation, for many sets of parameters at once."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from relflow import Array, Distribution, InputError, MethodError, Task

from ..parameters import as_variables, partners, placeholder
from .runs import ModelRuns
from .setup import Setup

#: Each parameter as a column, with a row for each set of them. Results then have a column for each observation.
Values: TypeAlias = Mapping[str, Array]


class Prediction:
    def __init__(self, task: Task, setup: Setup) -> None:
        problem = task.problem
        inputs = _model_inputs(setup) if any(map(setup.is_output, setup.needed())) else []
        needed, stated = setup.needed(inputs=inputs), dict.fromkeys([*problem.constants, *setup.flat])
        #: The parameters that it depends on, in the order of the study.
        self.parameters = [name for name in stated if name in needed and setup.is_parameter(name)]
        #: The random variables that the table does not record.
        self.unrecorded = [name for name in problem.declared if name in needed and not setup.is_column(name)]
        columns = {name: setup.table.column(name)[None] for name in sorted(needed) if setup.is_column(name)}
        self._given: dict[str, Any] = {**problem.constants, **columns}
        self._marginals = _marginals(setup, self.unrecorded, [*self.parameters, *columns])
        self._before = setup.formulas.program(inputs, [*self.parameters, *columns])
        self._after = setup.formulas.program(setup.wanted, [*self.parameters, *columns])
        self._formulas = setup.predictions, setup.correction, setup.sigma
        self._system = problem.system
        behind_model = setup.needed(inputs)
        #: The parameters that reach the model, so that it must be run anew for each set.
        self.through_model = [name for name in self.parameters if name in behind_model]
        self.unrecorded_in_model = [name for name in self.unrecorded if name in behind_model]
        outputs = sorted(filter(setup.is_output, needed))
        varying = {*self.parameters, *columns, *self.unrecorded, *setup.formulas.derived}
        self.runs = ModelRuns(task, inputs, [name for name in inputs if name in varying], outputs) if outputs else None
        self._prepare_model(task)

    def __call__(self, parameters: Values, scores: Sequence[Array] = ()) -> tuple[Array, Array]:
        """The prediction and σ, with each unrecorded variable at its standard normal score."""
        values = {**self._given, **parameters}
        for name, score in zip(self.unrecorded, scores, strict=True):
            values[name] = self.through(name, "from_normal", values, score)
        if self.runs:
            values |= self.runs(self._before(values))
        values = self._after(values)
        predictions, correction, sigma = self._formulas
        columns = np.broadcast_arrays(*(formula(values) for formula in predictions))
        predicted = self._system.combine(np.column_stack([np.ravel(column) for column in columns]))
        terms = sum(values[name] * term(values) for name, term in correction.items())
        return predicted.reshape(columns[0].shape) + terms, sigma(values)

    def through(self, variable: str, method: str, values: Mapping[str, Any], points: Array) -> Array:
        """A method of an unrecorded variable's distribution, given the parameters and each observation."""
        marginal = self._marginals[variable]
        if isinstance(marginal, Distribution):
            return getattr(marginal, method)(points)
        known = {**self._given, **values}
        return getattr(marginal.given(known), method)(points)

    def emulate(self, parameters: Values, degree: int) -> None:
        """From now on, replace the model by a polynomial through its runs at these sets."""
        assert self.runs
        self.runs.emulate(self._before({**self._given, **parameters}), self.through_model, degree)

    def _prepare_model(self, task: Task) -> None:
        if self.runs and task.costly and self.unrecorded_in_model:
            raise MethodError(
                f"The model takes {', '.join(self.unrecorded_in_model)}, which the observations do not record, and "
                "averaging over that would need too many runs. Add a column for each, of nominal values if need be."
            )
        if self.runs and not self.through_model and not self.unrecorded_in_model:
            lost = ~np.isfinite(self.runs.fix(self._before(self._given))).all(axis=(0, 2))
            if lost.any():
                raise MethodError(f"The model gave no finite output for observation {np.argmax(lost) + 1}.")


def _model_inputs(setup: Setup) -> list[str]:
    model = setup.problem.model
    assert model, "without a model, Setup has refused any unknown name"
    offered = list(dict.fromkeys([*setup.problem.declared, *setup.problem.constants, *setup.flat]))
    try:
        return list(model.inputs(offered))
    except InputError:  # a model that serves for calibration alone may take columns that are not variables
        columns = [name for name in setup.table.headers if name not in offered and setup.is_column(name)]
        return list(model.inputs(offered + columns))


def _marginals(setup: Setup, unrecorded: Sequence[str], given: Sequence[str]) -> dict[str, Any]:
    """The distribution of each unrecorded variable, conditional on whichever ``given`` names it uses."""
    problem = setup.problem
    for name in unrecorded:
        if name != setup.options.variable and (joined := partners(problem, name) & {*unrecorded, *given}):
            raise MethodError(
                f"The observations do not record {name}, which is correlated with {', '.join(sorted(joined))}. "
                "Add a column for it."
            )
    if not unrecorded:
        return {}
    moving = {name: placeholder(problem.constants[name]) for name in given if name in problem.constants}
    bare = dict.fromkeys(("correlation", "copula", "model", "limit_state", "system", "membership", "define"))
    return dict(problem.replace(**as_variables(problem, moving) | bare).declared)
