"""A table's cells, by row and column, each with its address."""

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np

from .._arrays import Array
from .._errors import InputError, quoted, unknown
from .cells import SPREADSHEET_ERROR, Cell, Percentage, Row, Sheet, column_letters
from .header import folded, without_unit
from .numerals import Numeral, groups_thousands, is_percentage, is_range_or_date, read_numeral, two_readings

#: A header, or a position from 0.
Column = str | int

TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "合计", "总计"}
_STATISTICS = {"mean", "average", "avg", "median", "std", "stdev", "stddev", "standarddeviation", "cov", "count"}
_SUMMARIES = {*TOTALS, *_STATISTICS, "mittelwert", "standardabweichung", "平均", "平均值", "均值", "标准差"}
_SUMMARY_ROWS = 12


class Table:
    """Rows count from 0, below the header. Every error that a method raises names the file and the cell."""

    def __init__(self, sheet: Sheet, header: Row | None, rows: list[Row]) -> None:
        self._sheet, self._header, self._rows = sheet, header, rows
        self._positions = sorted({at for row in ([header, *rows] if header else rows) for at in row.cells})
        self._grouping: dict[tuple[int, str], bool] = {}
        self.has_header = header is not None
        #: The headers as typed; without a header row, the letters of the columns.
        self.columns: tuple[str, ...] = tuple(
            " ".join(_as_text(header.cells.get(at, "")).removeprefix("# ").split()) if header else column_letters(at)
            for at in self._positions
        )

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Table {self._sheet.name}: {len(self)} rows of {', '.join(self.columns)}>"

    def find(self, *spellings: str) -> int | None:
        """The position of the column with one of these headers. An exact match wins over one in another case."""
        for form, positions in zip((str, without_unit, folded), self._by_header, strict=True):
            wanted = [folded(spelling) for spelling in spellings] if form is folded else spellings
            found = sorted({position for header in wanted for position in positions.get(header, ())})
            if len(found) > 1:
                first, second = self.columns[found[0]], self.columns[found[1]]
                raise self.error(f"the columns {first!r} and {second!r} mean the same. Rename one.", None, found[1])
            if found:
                return found[0]
        return None

    def value(self, row: int, column: Column) -> float | str | None:
        """A number if the cell reads as one, else its text; None if it is empty."""
        cell = self._cell(row, column)
        if not isinstance(cell, str):
            return None if cell is None else float(cell)
        if numeral := read_numeral(cell):
            if not numeral.ambiguous or numeral.mark == self._decimal_mark:
                return numeral.value
            if self._decimal_mark and self._groups_thousands(self._position(column), numeral.mark):
                return float(round(1000 * numeral.value))
            raise self.error(two_readings(cell), row, column)
        if cell[0] + cell[-1] == "()" and read_numeral(cell[1:-1]):
            raise self.error(f"{cell} may be a negative number. Drop the brackets, and write its sign.", row, column)
        if SPREADSHEET_ERROR.fullmatch(cell):
            message = f"expected a number, but found the spreadsheet's error {cell}. Mend the formula, and save again."
            raise self.error(message, row, column)
        return cell

    def number(self, row: int, column: Column) -> float:
        value = self.value(row, column)
        if value is None:
            raise self.error("this cell is empty. Fill it in, or delete its row.", row, column)
        if isinstance(value, str) or not math.isfinite(value):
            raise self.error(f"expected a number, but found {quoted(self._cell(row, column))}.", row, column)
        return value

    def numbers(self, column: Column, skip_empty: bool = False) -> Array:
        position = self._position(column)
        self._refuse_summaries(_SUMMARIES)
        rows = (row for row in range(len(self)) if not skip_empty or self._cell(row, position) is not None)
        return np.array([self.number(row, position) for row in rows], dtype=float)

    def text(self, row: int, column: Column) -> str:
        return _as_text(self._cell(row, column))

    def texts(self, column: Column) -> list[str]:
        position = self._position(column)
        return [self.text(row, position) for row in range(len(self))]

    def error(self, message: str, row: int | None = None, column: Column | None = None) -> InputError:
        """An error placed at a cell; without ``row`` at the column's header, and without ``column`` at the row."""
        found = self._header if row is None else self._rows[row]
        if found is None or (row is None and column is None):
            return InputError(message, place=self._sheet.name)
        if column is None:
            return InputError(message, place=f"{self._sheet.name}, row {found.number}")
        return InputError(message, place=self._sheet.place(found, self._positions[self._position(column)]))

    def _refuse_summaries(self, words: Collection[str]) -> None:
        """A word that labels several rows, as "average" may in a column of grades, marks no summary."""
        for row in range(max(len(self) - _SUMMARY_ROWS, 1), len(self)):
            at, label = next(iter(self._rows[row].cells.items()))
            if folded(label) in words and sum(other.cells.get(at) == label for other in self._rows) == 1:
                message = "this row seems to sum up the others, and would be read as data. Delete it, or rename it."
                raise self.error(message, row, self._positions.index(at))

    def _groups_thousands(self, column: int, mark: str) -> bool:
        if (column, mark) not in self._grouping:
            self._grouping[column, mark] = any(groups_thousands(text, mark) for text in self.texts(column))
        return self._grouping[column, mark]

    def _quantity(self, row: int, column: int) -> float | str | None:
        """As ``value``, for a cell whose text will be read as an expression."""
        value = self.value(row, column)
        if isinstance(value, str) and is_range_or_date(value):
            raise self.error(f"{quoted(value)} looks like a range or a date. Write one number.", row, column)
        return value

    def _share(self, row: int, column: int) -> float:
        """A ratio, which is in hundredths if its header has a percent sign and the cell itself has none."""
        in_hundredths = self._is_in_per_cent(row, column) and not self._has_percent_sign(row, column)
        return self.number(row, column) / (100 if in_hundredths else 1)

    def _is_in_per_cent(self, row: int, column: int) -> bool:
        return self._has_percent_sign(row, column) or any(sign in self.columns[column] for sign in "%％")

    def _has_percent_sign(self, row: int, column: int) -> bool:
        cell = self._cell(row, column)
        return isinstance(cell, Percentage) or (isinstance(cell, str) and is_percentage(cell))

    def _cell(self, row: int, column: Column) -> Cell | None:
        return self._rows[row].cells.get(self._positions[self._position(column)])

    def _position(self, column: Column) -> int:
        if not isinstance(column, str):
            if not 0 <= column < len(self.columns):
                raise self.error(f"column {column + 1} is needed, but the table has only {len(self.columns)}.")
            return column
        position = self.find(column)
        if position is None:
            raise self.error(unknown("column", column, filter(None, self.columns)).message)
        return position

    @cached_property
    def _by_header(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = [{}, {}, {}]
        for position, header in enumerate(self.columns):
            for index, key in zip(indexes, (header, without_unit(header), folded(header)), strict=True):
                index.setdefault(key, []).append(position)
        return indexes

    @cached_property
    def _decimal_mark(self) -> str:
        """The mark that the unambiguous numbers agree on, or none."""
        texts = (cell for row in self._rows for cell in row.cells.values() if isinstance(cell, str))
        numerals: filter[Numeral] = filter(None, map(read_numeral, texts))
        marks = {numeral.mark for numeral in numerals if numeral.mark and not numeral.ambiguous}
        if marks:
            return marks.pop() if len(marks) == 1 else ""
        # Spreadsheets save with semicolons in the countries where 210.000 is a whole number.
        return "" if self._sheet.separator == ";" else "."


def _as_text(cell: Cell | None) -> str:
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else cell or ""
