"""The uncertain parameters that can affect failure, and their joint distribution."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from relflow import Array, Distribution, MethodError, Problem, Task

from ..parameters import alone, as_variables, closure, derived, partners, uncertain_specs, words
from ..updating.formulas import Formulas
from .draws import normal_points

MOST_PARAMETERS = 50


class Space:
    """Points ``u`` are standard normal, with a column for each of ``names``."""

    def __init__(self, task: Task, names: Iterable[str]) -> None:
        self._problem = alone(task.problem, sorted(names))
        self.names, self.transform = self._problem.names, task.about(self._problem).transform
        self.means = {name: task.problem.constants[name] for name in self.names}

    def __len__(self) -> int:
        return len(self.names)

    def values(self, u: Array) -> dict[str, Array]:
        return dict(zip(self.names, self.transform.to_x(u).T, strict=True))

    def points(self, values: dict[str, Any]) -> Array:
        return self.transform.to_u(np.column_stack([values[name] for name in self.names]))

    @cached_property
    @np.errstate(all="ignore")
    def covariance(self) -> Array:
        marginals = map(self._problem.declared.get, self.names)
        spreads = [marginal.std for marginal in marginals if isinstance(marginal, Distribution)]
        if self._problem.dependence.copulas or len(spreads) < len(self):
            x = self.transform.to_x(normal_points(np.random.default_rng(0), 2**15, len(self)))
            return np.atleast_2d(np.cov(x.T))
        return self._problem.dependence.pearson(self.names) * np.outer(spreads, spreads)


def influential(problem: Problem) -> list[str]:
    """The uncertain parameters behind the limit states, the model, the membership or the variables' distributions."""
    formulas = Formulas(problem)
    roots = {name for formula in formulas.limit_states.values() for name in formula.names}
    roots |= words(problem.spec["membership"]) | {*model_inputs(problem)}
    names = sorted(closure(roots, formulas.uses) & problem.uncertain.keys())
    if not names:
        raise MethodError(
            "No uncertain parameter affects failure, so there is nothing to predict over. "
            "Give one a distribution under `parameters`, or run bayes_update first."
        )
    if len(names) > MOST_PARAMETERS:
        raise MethodError(f"{len(names)} parameters are uncertain, and the limit is {MOST_PARAMETERS}.")
    return names


def model_inputs(problem: Problem) -> list[str]:
    return list(problem.model.inputs([*problem.declared, *problem.constants])) if problem.model else []


def tied_to_variables(problem: Problem) -> list[str]:
    """The uncertain parameters that are correlated with a random variable."""
    return [name for name in problem.uncertain if partners(problem, name) & problem.declared.keys()]


def with_parameters_as_variables(problem: Problem) -> Problem:
    """Correlations are held between normal scores, as a variable that turns conditional has no other kind."""
    dependence = problem.declared_dependence.spec(normal=True)
    joint = problem.replace(**as_variables(problem, uncertain_specs(problem)), **dependence)
    for name in model_inputs(problem):
        if name in derived(problem) and name not in joint.constants:
            raise MethodError(f"the model takes {name}, which is derived from an uncertain parameter.")
    return joint
