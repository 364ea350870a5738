"""The base of the built-in families, whose parameters may be numbers or arrays."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeAlias

import numpy as np

from relflow import Distribution, InputError

#: A number, or an array that broadcasts against the points.
Value: TypeAlias = Any
Moments: TypeAlias = tuple[float, float, float, float]


@dataclasses.dataclass(frozen=True)
class Parametric(Distribution):
    """A distribution whose fields broadcast, so that one object can serve many columns or many points."""

    @classmethod
    def stack(cls, members: Sequence[Self]) -> Self:
        """One distribution that treats each column as the matching member would."""
        return cls(*(np.array([getattr(one, field.name) for one in members]) for field in dataclasses.fields(cls)))

    def with_each(self, change: Callable[[Value], Value]) -> Self:
        return type(self)(*(change(getattr(self, field.name)) for field in dataclasses.fields(self)))


def checked(value: Value, valid: Any, key: str, rule: str) -> Value:
    """``value`` where it is valid. A bad number is an error, but a bad element of an array becomes NaN."""
    if isinstance(valid, np.ndarray) and valid.ndim:
        return np.where(valid, value, np.nan)
    if not valid:
        raise InputError(f"{key} must {rule}, but is {value:g}.", [key])
    return value


def positive(value: Value, key: str) -> Value:
    return checked(value, value > 0, key, "be greater than zero")


def excess(mean: Value, loc: Value) -> Value:
    """How far the mean lies above the lower bound."""
    return checked(mean, mean > loc, "mean", "be above the lower bound, which is zero unless loc is given") - loc
