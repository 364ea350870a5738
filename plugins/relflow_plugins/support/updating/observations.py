"""The table of observations, whether from a file or given as columns."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from relflow import Array, Expression, InputError, read_table

MOST_ROWS = 100_000
_FAILED = ("1", "true", "yes", "y", "failed", "fail", "failure", "是", "失效", "破坏")
_SURVIVED = ("0", "false", "no", "n", "survived", "survive", "safe", "pass", "passed", "ok", "否", "未失效", "未破坏")


class Columns:
    """Columns given in the step itself, with the few methods of a table that are needed here."""

    def __init__(self, columns: Mapping[str, list[Any]]) -> None:
        self.columns, self._cells = tuple(columns), list(columns.values())
        if len({len(cells) for cells in self._cells}) > 1:
            raise InputError("the columns differ in length. Give each a value for every row.", ["observations"])

    def __len__(self) -> int:
        return len(self._cells[0]) if self._cells else 0

    def find(self, name: str) -> int | None:
        return self.columns.index(name) if name in self.columns else None

    def numbers(self, column: int) -> Array:
        for row, cell in enumerate(self._cells[column]):
            if not isinstance(cell, int | float) or not abs(cell) < 1e300:
                raise self.error(f"expected a number, but found {str(cell)[:40]!r}.", row, column)
        return np.array(self._cells[column], dtype=float)

    def value(self, row: int, column: int) -> Any:
        return self._cells[column][row]

    def error(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        if column is None:
            return InputError(message if row is None else f"row {row + 1}: {message}", ["observations"])
        return InputError(message, ["observations", self.columns[column], *([] if row is None else [row])])


class Observations:
    """``names`` are the study's own, so that a column ``D`` is never taken for the variable ``d``."""

    def __init__(self, source: str | Mapping[str, list[Any]], folder: Path, names: Collection[str]) -> None:
        self._table = read_table(folder / source) if isinstance(source, str) else Columns(source)
        self._names = names
        self._read: set[int] = set()
        if not 0 < len(self) <= MOST_ROWS:
            raise self._table.error(f"there are {len(self):,} observations; give from 1 to {MOST_ROWS:,}.")

    def __len__(self) -> int:
        return len(self._table)

    @property
    def headers(self) -> list[str]:
        """Each header without its unit, if that leaves one word."""
        return [match[1] for text in self._table.columns if (match := re.fullmatch(r"(\w+)\s*([(\[（].*)?", text))]

    def position(self, name: str) -> int | None:
        found = self._table.find(name)
        header = "" if found is None else re.split(r"\s*[(\[（]", self._table.columns[found])[0]
        return None if header != name and header in self._names else found

    def column(self, name: str) -> Array:
        self._read.add(position := self._required(name))
        return self._table.numbers(position)

    def unread(self) -> list[str]:
        """The headers of the columns of numbers that nothing has asked for so far."""
        others = (column for column in range(len(self._table.columns)) if column not in self._read)
        return [self._table.columns[column] for column in others if self._starts_with_number(column)]

    def numbers(self, source: str | float, constants: Mapping[str, float]) -> Array:
        """A column, or an expression of columns and fixed parameters, at each row."""
        if isinstance(source, str) and self.position(source) is not None:
            return self.column(source)
        formula = self._formula(source)
        fixed = {name: constants[name] for name in formula.names if name in constants and self.position(name) is None}
        columns = {name: self.column(name) for name in formula.names if name not in fixed}
        values = np.broadcast_to(formula(fixed | columns), len(self))
        self.refuse(~np.isfinite(values), f"{source} is not a finite number here. Mend the row, or delete it.")
        return values

    def outcomes(self, source: str, constants: Mapping[str, float]) -> Array:
        """True for each record that failed."""
        if (position := self.position(source)) is not None:
            self._read.add(position)
            return np.array([self._outcome(row, position) for row in range(len(self))])
        values = self.numbers(source, constants)
        self.refuse(~np.isin(values, (0, 1)), f"{source} should give 1 (failed) or 0. Write it as a comparison.")
        return values == 1

    def only_header(self) -> str | None:
        return self._table.columns[0] if len(self._table.columns) == 1 else None

    def refuse(self, bad: Array, message: str) -> None:
        if bad.any():
            raise self._table.error(message, int(np.argmax(bad)))

    def _starts_with_number(self, column: int) -> bool:
        try:
            return isinstance(self._table.value(0, column), int | float)
        except InputError:
            return False

    def _formula(self, source: str | float) -> Expression:
        try:
            return Expression(source)
        except InputError as error:
            raise self._missing(f"{source!r}, and as an expression it does not parse ({error.message})") from None

    def _required(self, name: str) -> int:
        if (position := self.position(name)) is None:
            raise self._missing(repr(name))
        return position

    def _missing(self, what: str) -> InputError:
        return self._table.error(f"there is no column {what}. The columns are: {', '.join(self._table.columns[:20])}.")

    def _outcome(self, row: int, column: int) -> bool:
        cell = self._table.value(row, column)
        word = f"{cell:g}" if isinstance(cell, float) else str(cell).strip().lower()
        if word not in _FAILED + _SURVIVED:
            found = "an empty cell" if cell is None else repr(word[:40])
            raise self._table.error(f"expected 1 or 0, yes or no, failed or survived, but found {found}.", row, column)
        return word in _FAILED
