"""Restates fuzzy failure as ordinary failure, so that every solver can take it.

One minus the membership function is a CDF. With a threshold Y drawn from it, pf = P(g − Y ≤ 0).
"""

from typing import TYPE_CHECKING, Any

from ._errors import InputError, unknown
from ._options import mapping
from ._probability.marginal import build_marginal

if TYPE_CHECKING:
    from ._problem import Problem

#: A shape is the distribution family of its name with this ending, so plugins can add shapes.
_ENDING = "_membership"


def read_membership(spec: object, problem: "Problem") -> dict[str, dict[str, Any]]:
    """The spec of the random threshold for each fuzzy limit state."""
    if spec is None:
        return {}
    options = mapping(spec, "{shape: linear, failed: -5, safe: 10}")
    if not problem.system.names:
        raise InputError("there is no limit_state to make fuzzy.")
    registry = problem._registry
    shapes = [name.removesuffix(_ENDING) for name in registry.entries["distributions"] if name.endswith(_ENDING)]
    shape = options.pop("shape", "linear")
    if shape not in shapes:
        raise unknown("shape", shape, shapes, ["shape"])
    threshold = options | {"dist": f"{shape}{_ENDING}"}
    build_marginal(threshold, problem.constants, {}, registry=registry, folder=problem.folder)
    return dict.fromkeys(problem.system.names, threshold)


def crisp(problem: "Problem") -> "Problem":
    return problem.replace(membership=None)


def with_random_thresholds(problem: "Problem") -> "Problem":
    """The ordinary problem that has the fuzzy one's failure probability."""
    variables = dict(problem.spec["variables"] or {})
    texts = {name: expression.text for name, expression in problem._limit_states.expressions.items()}
    added = []
    for number, (name, threshold) in enumerate(problem._thresholds.items(), 1):
        variable = "fuzzy_threshold" + (f"_{number}" if len(texts) > 1 else "")
        while variable in variables or variable in problem.constants:
            variable += "_"
        variables[variable] = threshold
        texts[name] = f"({texts[name]}) - {variable}"
        added.append(variable)
    restated = problem.replace(variables=variables, limit_state=texts, membership=None)
    restated._auxiliary = problem._auxiliary.union(added)
    return restated
