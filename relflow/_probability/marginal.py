"""Builds a variable's distribution from what a study says of it."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .distribution import Distribution

if TYPE_CHECKING:
    from .._registry import Registry


class Conditional:
    """A distribution whose parameters depend on earlier variables."""

    parents: tuple[str, ...]


def build_marginal(
    spec: Any, constants: Mapping[str, float], earlier: Mapping[str, Any], *, registry: "Registry", folder: Path
) -> Distribution | Conditional | float:
    if isinstance(spec, int | float):
        return float(spec)
    given = dict(spec)
    if "cov" in given:
        given["std"] = abs(given.pop("cov") * given["mean"])
    return registry.get("distributions", given.pop("dist")).function(**given)


def with_parameter(spec: Any, key: str, value: Any, registry: "Registry") -> Any:
    """``spec`` with one of its parameters changed."""
    return {**spec, key: value}
