"""What a study says of one variable, checked and ready to build."""

import dataclasses
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError, inside, quoted
from .._options import mapping
from . import forms
from .distribution import Distribution
from .family import Family
from .maximum import Maximum
from .truncated import Truncated
from .values import Formula, read_formula, read_value

#: The key under which a spec keeps changes that can be made only once its expressions and data have been read.
CHANGES = "changed"
_OPEN_ENDS = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf}


@dataclass(frozen=True)
class Recipe:
    """Each value is a number, an array with one for each point, or a Formula that waits for earlier variables."""

    name: str
    family: Family
    given: Mapping[str, Any]
    changes: Mapping[str, Any]
    truncate: tuple[Any, Any] | None = None
    maximum_of: Any = None

    def build(self) -> tuple[Distribution | float, dict[str, Any]]:
        """The distribution or constant, and the family's own parameters."""
        given = self.given
        for key, value in self.changes.items():
            given = forms.restated(self.family, given, key, value)
        built, own = forms.build(self.family, given)
        if self.truncate:
            with inside("truncate"):
                built = _truncated(built, *self.truncate)
        if self.maximum_of is not None and isinstance(built, Distribution):
            with inside("maximum_of"):
                built = Maximum(built, self.maximum_of)
        return built, own

    def formulas(self) -> Iterator[tuple[str, Formula]]:
        ends = [("truncate", end) for end in self.truncate or ()]
        values = (*self.given.items(), *self.changes.items(), *ends, ("maximum_of", self.maximum_of))
        return ((key, value) for key, value in values if isinstance(value, Formula))

    def parents(self, earlier: Collection[str]) -> tuple[str, ...]:
        words = (
            word
            for key, formula in self.formulas()
            for word in formula.expression.words
            if not (word == "x" and key in self.family.formulas)
        )
        return tuple(dict.fromkeys(word for word in words if word in earlier))

    def at(self, parents: Mapping[str, Any]) -> "Recipe":
        """With the values of the earlier variables filled in."""

        def filled(key: str, value: Any) -> Any:
            if not isinstance(value, Formula):
                return value
            known = {**value.known, **parents}
            if key in self.family.formulas:
                return Formula(value.expression, known)
            result = value.expression(known)
            return np.where(np.isfinite(result), result, np.nan)[()]

        return self._each_value(filled)

    def _each_value(self, change: Callable[[str, Any], Any]) -> "Recipe":
        return dataclasses.replace(
            self,
            given={key: change(key, value) for key, value in self.given.items()},
            changes={key: change(key, value) for key, value in self.changes.items()},
            truncate=self.truncate and (change("truncate", self.truncate[0]), change("truncate", self.truncate[1])),
            maximum_of=change("maximum_of", self.maximum_of),
        )


def read_recipe(
    name: str, family: Family, spec: Mapping[str, Any], constants: Mapping[str, float], earlier: Collection[str]
) -> Recipe:
    def read(key: str, value: Any) -> Any:
        with inside(key):
            if key in family.formulas:
                return read_formula(value, constants, earlier, ["x"])
            return None if value is None and key == "maximum_of" else read_value(value, constants, earlier)

    given = {key: value for key, value in spec.items() if key not in (*forms.COMMON_KEYS, CHANGES)}
    given = {key: value for key, value in given.items() if not _is_open_bound(family, key, value)}
    with inside(CHANGES):
        changes = mapping(spec.get(CHANGES, {}), "{mean: 10}")
    forms.refuse_strangers(name, family, [*given, *changes])
    if spec.get("data") is None:
        forms.check_keys(name, family, given)
    recipe = Recipe(name, family, given, changes, None, spec.get("maximum_of"))._each_value(read)
    if spec.get("truncate") is None:
        return recipe
    with inside("truncate"):
        return dataclasses.replace(recipe, truncate=_read_ends(spec["truncate"], constants, earlier))


def _is_open_bound(family: Family, key: str, value: Any) -> bool:
    """Whether an infinite value only repeats the key's default."""
    default = family._own_keys.get(key)
    return isinstance(default, float) and math.isinf(default) and _open_end(value, default) == default


def _open_end(value: Any, missing: float) -> float | None:
    if isinstance(value, str):
        return _OPEN_ENDS.get(value.strip())
    return missing if value is None else value if isinstance(value, float) and math.isinf(value) else None


def _read_ends(spec: object, constants: Mapping[str, float], earlier: Collection[str]) -> tuple[Any, Any]:
    if not isinstance(spec, list | tuple) or len(spec) != 2:
        raise InputError(f"expected [low, high], with null for an open end, but found {quoted(spec)}.")
    ends = []
    for index, missing in enumerate((-math.inf, math.inf)):
        with inside(index):
            ends.append(_open_end(spec[index], missing) or read_value(spec[index], constants, earlier))
    return ends[0], ends[1]


def _truncated(built: Distribution | float, low: Any, high: Any) -> Distribution | float:
    if np.ndim(low) == np.ndim(high) == 0 and not low < high:
        raise InputError(f"the low end must be less than the high end, but they are {low:g} and {high:g}.")
    if isinstance(built, Distribution):
        return Truncated(built, low, high)
    if not np.all((low <= built) & (built <= high)):
        raise InputError(f"the constant {built:g} lies outside these ends. Widen them, or remove truncate.")
    return built
