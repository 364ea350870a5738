"""Where the search for a design value starts."""

from collections.abc import Mapping

from relflow import Distribution, InputError, Problem

from ..names import not_among
from ..parameters import specs
from ..sensitivity.values import only_variable, values_of


def present_value(problem: Problem, target: str) -> tuple[float, float]:
    """The value that the study gives ``target``, and a magnitude by which to judge changes in it."""
    name, _, key = target.partition(".")
    if name not in problem.constants and name not in problem.declared:
        raise not_among(name, "a variable or a parameter", [*problem.constants, *problem.declared], [])
    if not key and (name in problem.declared or name in problem.uncertain):
        raise InputError(f"{name} has a distribution. Name one of its parameters, as in {name}.mean.")
    values: dict[str, float] = _values(problem, name) if key else {key: problem.constants[name]}
    if key not in values:
        raise not_among(key, f"a parameter of {name} with a fixed value", list(values), [])
    problem.with_values({target: values[key]})
    return values[key], abs(values[key]) or values.get("std", 1.0)


def _values(problem: Problem, name: str) -> dict[str, float]:
    spec = specs(problem)[name]
    written = spec.items() if isinstance(spec, Mapping) and "changed" not in spec else ()
    values = {key: float(item) for key, item in written if type(item) in (int, float)}
    if name in problem.declared and not isinstance(problem.declared[name], Distribution):
        return values
    found = values_of(only_variable(problem, name, {}), name)
    if found.get("mean") and "std" in found:
        found.setdefault("cov", found["std"] / abs(found["mean"]))
    return found | values
