"""The names that a prediction may use, and the order in which to work them out."""

import graphlib
from collections.abc import Iterable, Mapping
from typing import Any

from relflow import Array, Expression, Problem

from ..parameters import closure, derived, specs, words


def limit_states(problem: Problem) -> dict[str, Expression]:
    spec = problem.spec["limit_state"]
    texts = spec.values() if isinstance(spec, Mapping) else ["response" if spec is None else spec]
    return {name: Expression(text) for name, text in zip(problem.system.names, texts, strict=False)}


class Formulas:
    """A study's derived parameters, definitions and limit states."""

    def __init__(self, problem: Problem) -> None:
        self.specs = specs(problem)
        self.derived = derived(problem)
        self.defined = {name: Expression(text) for name, text in (problem.spec["define"] or {}).items()}
        self.limit_states = limit_states(problem)
        used = {name for formula in (*self.defined.values(), *self.limit_states.values()) for name in formula.names}
        inputs = {*self.specs, *self.defined}
        #: The model's outputs, as far as they are known without a run.
        self.outputs = {*(problem.model.outputs or ()), *(used - inputs)} if problem.model else set()
        taken = inputs | self.outputs
        self.defined |= {name: formula for name, formula in self.limit_states.items() if name not in taken}

    def uses(self, name: str) -> set[str]:
        """The names that this one's formula or distribution is written in."""
        if name in self.defined:
            return set(self.defined[name].names)
        return words(self.specs.get(name)) & self.specs.keys()

    def program(self, wanted: Iterable[str], given: Iterable[str]) -> "Program":
        """The formulas that lead from the ``given`` names to the ``wanted`` ones."""
        given = set(given)
        formulas = {name: formula for name, formula in (self.derived | self.defined).items() if name not in given}
        needed = closure(wanted, lambda name: formulas[name].names if name in formulas else ())
        graph = {name: formulas[name].names for name in sorted(needed & formulas.keys())}
        order = graphlib.TopologicalSorter(graph).static_order()
        return Program({name: formulas[name] for name in order if name in formulas})


class Program:
    def __init__(self, formulas: Mapping[str, Expression]) -> None:
        self._formulas = formulas

    def __call__(self, values: Mapping[str, Any]) -> dict[str, Array]:
        """``values`` with the result of each formula added."""
        known = dict(values)
        for name, formula in self._formulas.items():
            known[name] = formula(known)
        return known
