"""Builds a variable's distribution from what a study says of it."""

import copy
import dataclasses
import functools
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError, inside, quoted
from .._frozen import FrozenDict
from . import forms
from .conditional import Conditional
from .distribution import Distribution
from .naming import find_family, is_distribution_object
from .recipe import CHANGES, Recipe, read_recipe
from .values import Formula, read_value

if TYPE_CHECKING:
    from .._registry import Registry

__all__ = ["Conditional", "build_marginal", "with_parameter"]

_LABELS = ("dist", "unit", "description")
_EXAMPLE = "{dist: normal, mean: 10, std: 1}"


def build_marginal(
    spec: Any, constants: Mapping[str, float], earlier: Mapping[str, Any], *, registry: "Registry", folder: Path
) -> Distribution | Conditional | float:
    if isinstance(spec, Distribution):
        return spec
    if not isinstance(spec, Mapping) and not is_distribution_object(spec):
        return _constant(spec, constants, earlier)
    spec = _as_mapping(spec)
    if all(type(value) in ((str,) if key in _LABELS else (float, int)) for key, value in spec.items()):
        return _from_numbers(tuple(spec.items()), registry)
    return _build(spec, constants, earlier, registry, folder)


def with_parameter(spec: Any, key: str, value: Any, registry: "Registry") -> Any:
    """``spec`` with one of its parameters changed, and the others that are written the same way held.

    A key from the family's other way of writing holds the rest of that way: a new ``mean`` keeps the ``std``.
    """
    if not isinstance(spec, Mapping) and not is_distribution_object(spec):
        if key not in ("mean", "value"):
            raise InputError(f"this is a plain number, which has no {quoted(key)}. Leave out the dot and what follows.")
        return value
    spec = _as_mapping(spec)
    if key in forms.COMMON_KEYS:
        return spec | {key: value}
    name, family = find_family(spec["dist"], registry)
    forms.refuse_strangers(name, family, [key])
    if CHANGES not in spec and spec.get("data") is None and forms.takes_directly(family, spec, key):
        return forms.with_key(spec, key, value)
    earlier = {other: item for other, item in spec.get(CHANGES, {}).items() if other != key}
    return spec | {CHANGES: forms.with_key(earlier, key, value)}


def _as_mapping(spec: Any) -> dict[str, Any]:
    if not isinstance(spec, Mapping):
        return {"dist": spec}
    if "dist" in spec:
        return dict(spec)
    if "value" in spec:
        return {"dist": "constant", **spec}
    for key in spec:
        if "'dist'?" in (error := forms.misspelt(key, ["dist"])).message:
            raise error
    raise InputError(f"the key 'dist' is required, as in {_EXAMPLE}.")


def _constant(spec: Any, constants: Mapping[str, float], earlier: Mapping[str, Any]) -> float:
    if spec is None or isinstance(spec, list | tuple):
        raise InputError(f"expected a number or a mapping such as {_EXAMPLE}, but found {quoted(spec)}.")
    value = read_value(spec, constants, earlier)
    if isinstance(value, Formula):
        raise InputError("a quantity that other variables fix belongs under `define`. Move it there.")
    return value


@functools.lru_cache(maxsize=4096)
def _from_numbers(items: tuple[tuple[str, Any], ...], registry: "Registry") -> Distribution | Conditional | float:
    """The cases of a sweep share the variables that it leaves alone, with all that has been worked out about them."""
    return _build(dict(items), {}, {}, registry, Path())


def _build(
    spec: Mapping[str, Any],
    constants: Mapping[str, float],
    earlier: Mapping[str, Any],
    registry: "Registry",
    folder: Path,
) -> Distribution | Conditional | float:
    with inside("dist"):
        name, family = find_family(spec["dist"], registry)
    recipe = read_recipe(name, family, spec, constants, earlier)
    labels: dict[str, Any] = {"family": name, "unit": None if spec.get("unit") is None else str(spec["unit"])}
    if recipe.parents(earlier):
        if spec.get("data") is not None:
            raise InputError("a conditional variable cannot be fitted. Remove data, or the variables' names.", ["data"])
        return Conditional(recipe, earlier, labels["unit"])
    if spec.get("data") is not None:
        from .fitting import fit_to_data

        fit = fit_to_data(recipe, spec["data"], folder)
        recipe = dataclasses.replace(recipe, given=fit.given)
        labels |= {"fit": fit.figures, "doubts": fit.doubts}
    elif isinstance(spec["dist"], Distribution):
        labels |= {"fit": spec["dist"].fit, "doubts": spec["dist"].doubts}
    return _labelled(recipe, labels)


@np.errstate(all="ignore")
def _labelled(recipe: Recipe, labels: Mapping[str, Any]) -> Distribution | float:
    built, own = recipe.build()
    if not isinstance(built, Distribution):
        return built
    if not np.isfinite(built.from_normal(np.array([-3.0, 3.0]))).all():
        raise InputError("these parameters are too large or too small to compute with. Check them, or change the unit.")
    # The family may have handed out an object that is in use elsewhere.
    built = copy.copy(built)
    numbers = {key: float(value) for key, value in own.items() if isinstance(value, float | int | np.ndarray)}
    vars(built).update(labels, parameters=FrozenDict(numbers))
    return built
