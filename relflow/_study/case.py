"""A problem with its steps, and how a sweep or ``--set`` alters them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._errors import InputError, MethodError, inside, quoted, unknown
from .._plugin import Choice
from .._problem import Problem
from .._step import Step
from .steps import with_inner_steps, with_option, within_step


@dataclass(frozen=True)
class Case:
    problem: Problem
    steps: tuple[Step, ...]

    @cached_property
    def inputs(self) -> frozenset[str]:
        """The names of the variables and parameters."""
        return frozenset((*self.problem.declared, *self.problem.constants))

    def target(self, key: object) -> int | None:
        """The step whose option ``key`` names, or None for a variable or parameter. Raises InputError if neither."""
        if not isinstance(key, str):
            raise InputError(f"expected a name, but found {quoted(key)}.")
        owner = key.partition(".")[0]
        steps = [index for index, step in enumerate(self.steps) if key.startswith(step.name + ".")]
        if steps and owner in self.inputs:
            raise InputError(f"{owner!r} names both a step and a variable or parameter. Give the step another `name`.")
        if steps:
            return max(steps, key=lambda index: len(self.steps[index].name))
        if key in self.problem.declared:
            raise InputError(f"{key!r} is a random variable. Name one of its parameters, such as {key}.mean.")
        if owner in self.inputs:
            return None
        if any(step.name == key for step in self.steps):
            raise InputError(f"{key!r} is a step. Name one of its options, such as {key}.max_calls.")
        raise unknown("parameter, variable or step", owner, [*self.inputs, *(step.name for step in self.steps)])

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        steps, inputs = list(self.steps), {}
        for key, value in values.items():
            index = self.target(key)
            if index is None:
                inputs[key] = value
                continue
            with inside("steps", index):
                option = key.removeprefix(steps[index].name + ".").split(".")
                steps[index] = with_option(steps[index], option, value, self.problem._registry)
        return Case(self.problem.with_values(inputs) if inputs else self.problem, tuple(steps))

    def check(self, may_import_model: bool) -> None:
        """Raise InputError for whatever can be known to be wrong before the model runs."""
        for index, step in enumerate(self.steps):
            try:
                step.check(self.problem)
            except InputError as error:
                raise within_step(error, index, step) from None
        steps = (inner for step in self.steps for _, inner in with_inner_steps(step, self.problem._registry))
        if any(step.transform for step in steps):  # the default one is chosen to suit the problem
            self._check_transforms(self.problem if may_import_model else _without_model(self.problem))

    def blame(self, error: InputError, values: Mapping[str, Any]) -> str | None:
        """The key among ``values`` that ``error`` is most likely about."""
        section, owner, option = (*error.path, None, None, None)[:3]
        if section == "steps" and isinstance(owner, int):
            owner = self.steps[owner].name
        related = [key for key in values if key == owner or key.startswith(f"{owner}.")]
        return next((key for key in related if key == f"{owner}.{option}"), related[0] if related else None)

    def _check_transforms(self, problem: Problem) -> None:
        seen: list[Choice] = []
        for index, step in enumerate(self.steps):
            for keys, inner in with_inner_steps(step, problem._registry):
                if inner.needs_limit_state and inner.transform and inner.transform not in seen and problem.names:
                    seen.append(inner.transform)
                    try:
                        with inside(*keys):
                            _try_transform(inner.transform, problem)
                    except InputError as error:
                        raise within_step(error, index, step) from None


def _try_transform(transform: Choice, problem: Problem) -> None:
    try:
        transform.build(problem)
    except MethodError as error:
        raise InputError(str(error), ["transform"]) from None


def _without_model(problem: Problem) -> Problem:
    """Only importing a Python model tells which variables it takes, so here every one of them counts."""
    if problem.model is None:
        return problem
    every_variable = "+".join(problem.declared) or "1"
    return problem.replace(model=None, limit_state=every_variable, define=None, system=None, membership=None)
