"""Builds a variable's distribution from what a study says of it."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._expression import Expression
from .distribution import Distribution

if TYPE_CHECKING:
    from .._registry import Registry


class Conditional:
    """A distribution whose parameters depend on earlier variables."""

    parents: tuple[str, ...]


def build_marginal(
    spec: Any, constants: Mapping[str, float], earlier: Mapping[str, Any], *, registry: "Registry", folder: Path
) -> Distribution | Conditional | float:
    if isinstance(spec, Distribution):
        return spec
    if not isinstance(spec, Mapping):
        return float(Expression(spec)(constants))
    family = registry.get("distributions", spec["dist"])
    given = {key: float(Expression(spec[key])(constants)) for key in spec if key not in ("dist", "unit")}
    if "cov" in given:
        given["std"] = abs(given.pop("cov") * given["mean"])
    if given.get("std") == 0:
        return given["mean"]
    own = family.from_moments(**given) if "mean" in given and family.from_moments else given
    built = family.function(**own)
    vars(built)["parameters"] = own
    return built


def with_parameter(spec: Any, key: str, value: Any, registry: "Registry") -> Any:
    """``spec`` with one of its parameters changed."""
    return {**spec, key: value}
