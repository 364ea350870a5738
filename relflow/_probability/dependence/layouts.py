"""The layouts in which coefficients come: a list of pairs, or a matrix."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arrays import Array
from ..._errors import InputError, quoted
from ..values import read_number
from .entries import Entries, check_count, check_name

#: Gives the error with this message that points to a row of the source and, unless None, to a column in it.
Locate = Callable[[str, int, int | None], InputError]


@dataclass(frozen=True)
class Reader:
    marginals: Mapping[str, Any]
    constants: Mapping[str, float]

    def pairs(self, rows: Sequence[Any], locate: Locate) -> Entries:
        place: dict[str, int] = {}
        written: dict[tuple[int, int], tuple[int, float]] = {}
        for index, row in enumerate(rows):
            if not isinstance(row, list | tuple) or len(row) != 3 or not isinstance(row[0], str):
                cure = "A matrix goes under `matrix`, beside the `variables` that its rows stand for."
                raise locate(f"expected [name, name, coefficient], but found {quoted(row)}. {cure}", index, None)
            first, second = (place.setdefault(self._name(row[at], locate, index, at), len(place)) for at in (0, 1))
            value = self._number(row[2], locate, index, 2)
            if written.setdefault((min(first, second), max(first, second)), (index, value))[1] != value:
                raise locate(f"{row[0]} and {row[1]} already have another coefficient. Keep one.", index, None)
        check_count(len(place))
        values = np.full((len(place), len(place)), np.nan)
        for cell, (_, value) in written.items():
            values[cell] = value
        return Entries(list(place), values, lambda message, i, j: locate(message, written[min(i, j), max(i, j)][0], 2))

    def matrix(self, names: list[str], rows: Any, locate: Locate) -> Entries:
        """The matrix may be whole, or either triangle with the rest left empty."""
        values = self._square(rows, len(names), locate)

        def error(message: str, row: int, column: int) -> InputError:
            return locate(message, *((column, row) if math.isnan(values[row, column]) else (row, column)))

        return Entries(names, values, error)

    def names(self, names: Sequence[Any], locate: Locate) -> list[str]:
        check_count(len(names))
        seen: dict[str, int] = {}
        for index, name in enumerate(names):
            if seen.setdefault(self._name(name, locate, index, None), index) != index:
                raise locate(f"{name} is listed twice. Delete one.", index, None)
        return list(seen)

    def _square(self, rows: Any, size: int, locate: Locate) -> Array:
        if isinstance(rows, np.ndarray) and rows.shape == (size, size) and rows.dtype.kind in "fi":
            if np.isfinite(rows).all():
                return rows.astype(float)
            rows = rows.tolist()
        values = np.full((size, size), np.nan)
        for index, row in enumerate(rows):
            if not isinstance(row, list | tuple | np.ndarray) or len(row) not in (size, index + 1):
                raise locate(
                    f"expected a row of {size} numbers, one for each variable, but found {quoted(row)}.", index, None
                )
            values[index, : len(row)] = [
                cell if type(cell) is float and math.isfinite(cell) else self._cell(cell, locate, index, at)
                for at, cell in enumerate(row)
            ]
        return values

    def _cell(self, value: Any, locate: Locate, row: int, column: int) -> float:
        return math.nan if value is None else self._number(value, locate, row, column)

    def _name(self, name: Any, locate: Locate, row: int, column: int | None) -> str:
        try:
            check_name(name, self.marginals, self.constants)
        except InputError as error:
            raise locate(error.message, row, column) from None
        return name

    def _number(self, value: Any, locate: Locate, row: int, column: int) -> float:
        try:
            return read_number(value, self.constants)
        except InputError as error:
            raise locate(error.message, row, column) from None


def under(*keys: str) -> Locate:
    """Points to a place in the study itself."""
    return lambda message, row, column: InputError(
        message, [*keys, int(row), *([] if column is None else [int(column)])]
    )
