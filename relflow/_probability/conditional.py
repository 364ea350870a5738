"""A variable whose distribution depends on earlier ones."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import InputError
from .distribution import Distribution
from .recipe import Recipe

#: The normal scores of the parents at which the parameters are tried.
_TRIALS = np.array([0.0, 1.0, -1.0, 2.5, -2.5])


class Conditional:
    """Its parameters are expressions of ``parents``. Raises InputError if they are invalid wherever they are tried."""

    def __init__(self, recipe: Recipe, earlier: Mapping[str, Any], unit: str | None) -> None:
        self._recipe = recipe
        self.family, self.unit, self.parents = recipe.name, unit, recipe.parents(earlier)
        self.doubts: tuple[str, ...] = ()
        trials = {name: _typical_values(earlier[name]) for name in self.parents}
        self._check(trials)
        self._typical: Array = self.given(trials).from_normal(_TRIALS)

    def given(self, values: Mapping[str, Any]) -> Distribution:
        """The distribution at these values of the parents, which may be arrays with one value for each point.

        Its maps then take one value for each point too, and give NaN at a point where a parameter is invalid.
        """
        parents = {name: np.asarray(values[name], dtype=float) for name in self.parents}
        family = self._recipe.family
        # A change to a moment needs the moments as they were, which are worked out for one point at a time.
        at_once = family.vectorized and self._recipe.changes.keys() <= family._own_keys.keys()
        if at_once or not any(value.ndim for value in parents.values()):
            return self._at(parents) or PointByPoint(np.array(None))
        points = np.broadcast(*parents.values())
        members = [self._at(dict(zip(parents, point, strict=True))) for point in points]
        return PointByPoint(np.array(members, dtype=object).reshape(points.shape))

    def _at(self, parents: Mapping[str, Any]) -> Distribution | None:
        try:
            built, _ = self._recipe.at(parents).build()
        except InputError:
            return None
        return built if isinstance(built, Distribution) else None

    def _check(self, trials: Mapping[str, Array]) -> None:
        errors = []
        for index in range(len(_TRIALS)):
            try:
                built, _ = self._recipe.at({name: values[index] for name, values in trials.items()}).build()
            except InputError as error:
                errors.append(error)
                continue
            if isinstance(built, Distribution) and np.isfinite(built.from_normal(np.zeros(1))).all():
                return
        if errors:
            raise InputError(f"at typical values of {', '.join(self.parents)}, {errors[0].message}", errors[0].path)
        raise InputError(
            f"this has no spread, or is undefined, at typical values of {', '.join(self.parents)}. "
            "A quantity that other variables fix belongs under `define`."
        )


class PointByPoint(Distribution):
    """A distribution for each point, or None where there is none: for families that take no arrays."""

    def __init__(self, members: Array) -> None:
        self._members = members

    def from_normal(self, u: Array) -> Array:
        return self._each("from_normal", u)

    def to_normal(self, x: Array) -> Array:
        return self._each("to_normal", x)

    def log_pdf(self, x: Array) -> Array:
        return self._each("log_pdf", x)

    def _each(self, method: str, values: Array) -> Array:
        owners, values = np.broadcast_arrays(np.arange(self._members.size).reshape(self._members.shape), values)
        if not values.size:
            return np.empty(values.shape)
        # Broadcasting gives every member equally many values, so each is called once, on a row of its own.
        places = np.argsort(owners, axis=None, kind="stable").reshape(self._members.size, -1)
        results = np.full(values.size, np.nan)
        for member, own, row in zip(self._members.flat, places, values.ravel()[places], strict=True):
            if member is not None:
                results[own] = getattr(member, method)(row)
        return results.reshape(values.shape)


def ancestors(name: str, marginals: Mapping[str, Any]) -> set[str]:
    """The parents of a variable, their parents, and so on."""
    found: set[str] = set()
    waiting = [name]
    while waiting:
        new = set(getattr(marginals[waiting.pop()], "parents", ())) - found
        found |= new
        waiting += new
    return found


def _typical_values(marginal: Distribution | Conditional) -> Array:
    return marginal._typical if isinstance(marginal, Conditional) else marginal.from_normal(_TRIALS)
