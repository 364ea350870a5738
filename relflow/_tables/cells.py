"""What both kinds of file are read into."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from .._errors import InputError
from .numerals import read_numeral

MAX_BYTES = 50 * 2**20
MAX_CELLS = 2_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 16_384

#: What a spreadsheet leaves in place of a formula that it could not work out, such as #REF! or #N/A.
SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0_]{3,12}[!?]|N/A|NV|#{2,})")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))


class Percentage(float):
    """A number that a spreadsheet shows in hundredths, with a percent sign."""


Cell = str | float


class Row(NamedTuple):
    number: int
    #: The cells that are not empty, by column from 0.
    cells: dict[int, Cell]

    @property
    def extent(self) -> int:
        return max(self.cells) + 1

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells.values()))


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. ``separator`` is that of a text file, if it has one."""

    name: str
    rows: list[Row]
    separator: str = ""

    def place(self, row: Row, column: int) -> str:
        return cell_place(self.name, row.number, column)


def cell_place(name: str, row: int, column: int) -> str:
    return f"{name}, cell {column_letters(column)}{row}"


def column_letters(column: int) -> str:
    more, last = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or read_numeral(cell) is not None


def tidied(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def check_size(name: str, cells: int = 0, rows: int = 0, columns: int = 0) -> None:
    if cells > MAX_CELLS or rows > MAX_ROWS or columns > MAX_COLUMNS:
        most = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"
        raise InputError(f"a table may have {most} at most. Keep only those in use.", place=name)
