"""Works out where each name in a likelihood gets its value: a column, a parameter, a formula or the model."""

from collections.abc import Iterable

import numpy as np

from relflow import Expression, InputError, Problem

from ..names import not_among
from ..parameters import closure
from .formulas import Formulas
from .observations import Observations
from .options import UpdateOptions


class Setup:
    """Building one checks the step against the study, and neither runs nor imports the model."""

    def __init__(self, problem: Problem, options: UpdateOptions) -> None:
        self.problem, self.options = problem, options
        self.formulas = Formulas(problem)
        self.flat = list(dict.fromkeys(options.flat))
        self._known = {*self.formulas.specs, *self.formulas.defined, *self.formulas.outputs, *self.flat}
        self.table = Observations(options.observations, problem.folder, self._known)
        self._check_names()
        fixed = {name: value for name, value in problem.constants.items() if not self.is_parameter(name)}
        self.failed = None if options.failed is None else self.table.outcomes(options.failed, fixed)
        self.observed = np.zeros(len(self.table)) if options.failed else self.table.numbers(self._measured, fixed)
        self.error = self.table.numbers(options.measurement_error, fixed)
        self.table.refuse(self.error < 0, "measurement_error is a standard deviation, and cannot be negative.")
        self.sigma = Expression(options.sigma)
        #: Without a ``prediction``, the limit states, which combine as the system says.
        self.predictions = self._predictions()
        self.correction = {name: Expression(term) for name, term in (options.correction or {}).items()}
        formulas = [*self.predictions, *self.correction.values(), self.sigma]
        self.wanted = {*self.correction, *(name for formula in formulas for name in formula.names)}
        if problem.model is None or problem.model.outputs is not None:
            self._require_known(self.needed())

    def is_parameter(self, name: str) -> bool:
        return name in self.problem.uncertain or name in self.flat

    def is_column(self, name: str) -> bool:
        """Whether the table supplies this name. What was observed never predicts itself."""
        if self.is_parameter(name) or name in self.formulas.defined or name in self.formulas.outputs:
            return False
        return self.table.position(name) not in (None, self.table.position(self.options.failed or self._measured))

    def is_output(self, name: str) -> bool:
        return name in self.formulas.outputs or (name not in self._known and not self.is_column(name))

    def needed(self, wanted: Iterable[str] | None = None, inputs: Iterable[str] = ()) -> set[str]:
        """All the names behind the ``wanted`` ones, given that the model takes ``inputs``."""

        def behind(name: str) -> Iterable[str]:
            if self.is_column(name) or self.is_parameter(name):
                return ()
            return inputs if self.is_output(name) else self.formulas.uses(name)

        return closure(self.wanted if wanted is None else wanted, behind)

    def passed_over(self) -> list[str]:
        """After the update: a misnamed column would silently leave its quantity at the study's value in every row."""
        unread = self.table.unread()
        inputs = {*self.problem.declared, *self.problem.constants} - {self.options.variable}
        used = self.needed(inputs=inputs) & inputs
        from_study = sorted(name for name in used if not self.is_parameter(name) and not self.is_column(name))
        if not unread or not from_study:
            return []
        return [
            f"These columns were not used: {', '.join(unread[:10])}. These come from the study, alike for every row: "
            f"{', '.join(from_study[:10])}. If a column holds one of them, give it that name."
        ]

    @property
    def _measured(self) -> str:
        if self.options.observed is not None:
            return self.options.observed
        name = self.options.variable or ""
        return name if self.table.position(name) is not None else self.table.only_header() or name

    def _predictions(self) -> list[Expression]:
        if (text := self.options.variable or self.options.prediction) is not None:
            return [Expression(text)]
        if not self.formulas.limit_states:
            raise InputError("the study has no limit_state to calibrate. Add one, or give this step a `prediction`.")
        return list(self.formulas.limit_states.values())

    def _check_names(self) -> None:
        problem, variable = self.problem, self.options.variable
        if variable is not None and variable not in problem.declared:
            raise not_among(variable, "a random variable", list(problem.declared), ["variable"])
        for name in self.flat:
            if name in self.formulas.defined or name in (problem.spec["variables"] or ()):
                raise InputError(f"{name!r} is not a parameter. Move it under `parameters`.", ["flat"])

    def _require_known(self, names: Iterable[str]) -> None:
        for name in sorted(names):
            if name not in self._known and not self.is_column(name):
                Expression(name).require({*self._known, *self.table.headers})
                raise InputError(f"{name!r} is what was observed, so it cannot also be used to predict it.")
