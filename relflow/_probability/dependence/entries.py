"""Coefficients as they were written, each able to say where."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..._arrays import Array
from ..._errors import InputError, unknown
from ..distribution import Distribution

MAX_CORRELATED = 2000


@dataclass(frozen=True)
class Entries:
    """A square array over ``names``, with NaN where nothing was written."""

    names: list[str]
    values: Array
    #: Gives the error with this message that points to the entry in a row and a column.
    error: Callable[[str, int, int], InputError]


@dataclass(frozen=True)
class Stated:
    """A symmetric matrix of coefficients of one kind, over the random variables that have any, sorted by name."""

    kind: str
    marginals: Mapping[str, Distribution]
    matrix: Array
    error: Callable[[str, int, int], InputError]

    def pair(self, row: int, column: int) -> str:
        names = list(self.marginals)
        return f"{names[row]} and {names[column]}"


def check_name(name: object, marginals: Mapping[str, Any], constants: Mapping[str, float]) -> None:
    if not isinstance(name, str) or (name not in marginals and name not in constants):
        raise unknown("variable", name, [*marginals, *constants])


def check_count(count: int) -> None:
    if count > MAX_CORRELATED:
        raise InputError(f"{count:,} variables are correlated, and the limit is {MAX_CORRELATED:,}.")


def refuse_unknown_keys(given: Mapping[Any, Any], valid: Collection[str]) -> None:
    for key in given:
        if key not in valid:
            raise unknown("key", key, valid, [str(key)])
