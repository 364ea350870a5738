"""The present value of anything that ``Problem.with_values`` can change."""

import math
from collections.abc import Mapping

from relflow import Distribution, InputError, Problem

from ..parameters import specs, words


def only_variable(problem: Problem, name: str, parents: Mapping[str, float]) -> Problem:
    """A problem of this variable only, with any parents fixed. It is quick to rebuild however large the study is."""
    spec = (problem.spec["variables"] or {}).get(name) or specs(problem)[name]
    used = {word: problem.constants[word] for word in words(spec) if word in problem.constants}
    keys = {"variables": {name: spec}, "parameters": used | dict(parents)}
    return problem.replace(**dict.fromkeys(problem.spec) | keys)


def values_of(single: Problem, name: str) -> dict[str, float]:
    """Each parameter of a problem's only variable: moments, then the family's own.

    Those of a truncated variable, or of a maximum, describe the distribution that it is made from.
    """
    spec = single.spec["variables"][name]
    if isinstance(spec, Mapping):
        spec = {key: item for key, item in spec.items() if key not in ("truncate", "maximum_of")}
    try:
        plain = single.replace(variables={name: spec})
    except InputError:  # a custom CDF, say, that is valid only within its limits
        plain = single
    if not isinstance(marginal := plain.declared.get(name), Distribution):
        return {"mean": plain.constants[name], "value": plain.constants[name]}
    values = {"mean": marginal.mean, "std": marginal.std}
    if isinstance(spec, Mapping) and "cov" in spec:
        values["cov"] = marginal.std / abs(marginal.mean)
    return {key: value for key, value in (values | dict(marginal.parameters)).items() if math.isfinite(value)}
