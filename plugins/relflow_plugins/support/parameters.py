"""Finds what rests on a problem's parameters, and restates it so that some of them vary from point to point."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from relflow import Expression, InputError, MethodError, Problem

_LABELS = ("dist", "unit", "description", "data")
_LONGEST_FORMULA = 100_000


def specs(problem: Problem) -> dict[str, Any]:
    """What the study says of each parameter and variable, in order."""
    return {**(problem.spec["parameters"] or {}), **(problem.spec["variables"] or {})}


def uncertain_specs(problem: Problem) -> dict[str, Any]:
    return {name: spec for name, spec in specs(problem).items() if name in problem.uncertain}


def derived(problem: Problem) -> dict[str, Expression]:
    """The fixed parameters and variables that are expressions of other names."""
    formulas = {}
    for name, spec in specs(problem).items():
        if name in problem.constants and name not in problem.uncertain:
            text = spec.get("value", spec.get("mean")) if isinstance(spec, Mapping) else spec
            if words(text):
                formulas[name] = Expression(text)
    return formulas


def words(spec: Any) -> set[str]:
    """The names in every expression within ``spec``."""
    found: set[str] = set()

    def note(text: str) -> str:
        found.update(Expression(text).names)
        return text

    _each_formula(spec, note)
    return found


def closure(names: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    """``names`` and all that can be reached from them."""
    found = set(names)
    waiting = list(found)
    while waiting:
        new = set(neighbours(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def partners(problem: Problem, name: str) -> set[str]:
    """The names that a correlation or a copula joins to this one."""
    dependence = problem.declared_dependence
    groups = [*dependence.pairs, *(copula.variables for copula in dependence.copulas)]
    return {other for group in groups if name in group for other in group} - {name}


def placeholder(value: float = 0.0) -> dict[str, Any]:
    """The spec of a variable whose values will be given, never drawn."""
    return {"dist": "normal", "mean": value, "std": 1e-9 * abs(value) or 1e-9}


def as_variables(problem: Problem, moving: Mapping[str, Any]) -> dict[str, Any]:
    """The keys for ``Problem.replace`` that make each name in ``moving`` a variable with the spec given there.

    Distributions that use such a name become conditional on it, and parameters derived from it become definitions.
    """
    formulas = _following(problem, moving)

    def restated(spec: Any) -> Any:
        return _each_formula(spec, lambda text: _substituted(text, formulas))

    kept = {name: spec for name, spec in (specs(problem) | dict(moving)).items() if name not in formulas}
    fixed = {name: problem.constants[name] for name in kept if name in problem.constants and name not in moving}
    return {
        "parameters": fixed,
        "variables": {name: restated(spec) for name, spec in kept.items() if name not in fixed},
        "define": formulas | dict(problem.spec["define"] or {}),
        "membership": restated(problem.spec["membership"]),
    }


def alone(problem: Problem, names: Collection[str]) -> Problem:
    """A problem whose columns are these uncertain parameters and those behind them, for their joint distribution."""
    keys = as_variables(problem, uncertain_specs(problem))
    keys["variables"] = {name: spec for name, spec in keys["variables"].items() if name in problem.uncertain}
    keys |= problem.declared_dependence.among(problem.uncertain).spec(normal=True)
    keys |= dict.fromkeys(("model", "define", "system", "membership"))
    return problem.replace(**keys, limit_state=" + ".join(names))


def _following(problem: Problem, moving: Collection[str]) -> dict[str, str]:
    """Each derived name that changes with ``moving``, written out in terms of names that are not derived from it."""
    formulas: dict[str, str] = {}
    for name, expression in derived(problem).items():
        if name not in moving and any(word in moving or word in formulas for word in expression.names):
            formulas[name] = _substituted(expression.text, formulas)
    return formulas


def _substituted(text: str, formulas: Mapping[str, str]) -> str:
    def written_out(word: re.Match[str]) -> str:
        return f"({formulas[word[0]]})" if word[0] in formulas else word[0]

    text = re.sub(r"\w+\b(?!\s*\()", written_out, text)
    if len(text) > _LONGEST_FORMULA:
        raise MethodError("The parameters are derived from each other in too long a chain. Move some to `define`.")
    return text


def _each_formula(spec: Any, change: Callable[[str], str]) -> Any:
    if isinstance(spec, Mapping):
        return {key: item if key in _LABELS else _each_formula(item, change) for key, item in spec.items()}
    if isinstance(spec, list | tuple):
        return [_each_formula(item, change) for item in spec]
    try:
        return change(spec) if isinstance(spec, str) else spec
    except InputError:  # text that is no expression
        return spec
