"""Restates fuzzy failure as ordinary failure, so that every solver can take it.

One minus the membership function is a CDF. With a threshold Y drawn from it, pf = P(g − Y ≤ 0).
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError, inside, unknown
from ._expression import is_name
from ._options import mapping
from ._probability.marginal import build_marginal

if TYPE_CHECKING:
    from ._problem import Problem

#: A shape is the distribution family of its name with this ending, so plugins can add shapes.
_ENDING = "_membership"
_EXAMPLE = "{shape: linear, failed: -5, safe: 10}"


def read_membership(spec: object, problem: "Problem") -> dict[str, dict[str, Any]]:
    """The spec of the random threshold for each fuzzy limit state: one for all, or one under each one's name."""
    if spec is None:
        return {}
    given, names = mapping(spec, _EXAMPLE), problem.system.names
    if not names:
        raise InputError("there is no limit_state to make fuzzy.")
    if not any(isinstance(value, Mapping) for value in given.values()):
        return dict.fromkeys(names, _read_threshold(given, problem))
    thresholds = {}
    for key, value in given.items():
        if (name := str(key)) not in names:
            raise unknown("limit state", name, names, [name])
        with inside(name):
            thresholds[name] = _read_threshold(mapping(value, _EXAMPLE), problem)
    return thresholds


def _read_threshold(given: dict[str, Any], problem: "Problem") -> dict[str, Any]:
    registry = problem._registry
    shapes = [name.removesuffix(_ENDING) for name in registry.entries["distributions"] if name.endswith(_ENDING)]
    written = given.pop("shape", "linear")
    if (shape := str(written).strip().lower()) not in shapes:
        raise unknown("shape", written, shapes, ["shape"])
    keys = registry.get("distributions", shape + _ENDING).parameters
    for key in given:
        if key not in keys:
            raise unknown("key", key, ["shape", *keys], [str(key)])
    threshold = given | {"dist": shape + _ENDING}
    build_marginal(threshold, problem.constants, problem.declared, registry=registry, folder=problem.folder)
    return threshold


def crisp(problem: "Problem") -> "Problem":
    return problem.replace(membership=None)


def with_random_thresholds(problem: "Problem") -> "Problem":
    """The ordinary problem that has the fuzzy one's failure probability."""
    variables = dict(problem.spec["variables"] or {})
    texts = {name: expression.text for name, expression in problem._limit_states.expressions.items()}
    taken = {*variables, *problem.constants, *(problem.spec["define"] or ())}
    added = []
    for name, threshold in problem._thresholds.items():
        variable = _threshold_name(name, list(texts))
        while variable in taken:
            variable += "_"
        taken.add(variable)
        variables[variable] = threshold
        texts[name] = f"({texts[name]}) - {variable}"
        added.append(variable)
    restated = problem.replace(variables=variables, limit_state=texts, membership=None)
    restated._auxiliary = problem._auxiliary.union(added)
    return restated


def _threshold_name(name: str, names: list[str]) -> str:
    if len(names) == 1:
        return "fuzzy_threshold"
    named = f"fuzzy_threshold_{name}"
    return named if is_name(named) else f"fuzzy_threshold_{names.index(name) + 1}"
