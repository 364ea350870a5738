"""Finds the header among titles, notes and units."""

import itertools
import re
import statistics
from collections.abc import Callable, Collection

from .cells import Cell, Row

BRACKETED = r"[(\[（【][^()\[\]（）【】]*[)\]）】]"
_UNIT_AFTER = re.compile(rf"(?:{BRACKETED}|[%％])$")
_SI = r"[kMGmcµμ]?(?:N|Pa|m|s|g|Hz|Nm|t)[23²³]?"
_UNIT = re.compile(rf"{BRACKETED}|[-–—%°]|°C|rad|h|{_SI}(?:[/·]{_SI})?")
_NOT_A_HEADER = re.compile(r"(?i)^(?:[+-]?inf(?:inity)?|nan|n[./]?a\.?|null|none|[-–—?]+)$|^#\S|^[<>~≈(]? ?\d|\d[.,]\d")
_ROWS_SEARCHED = 200


def folded(header: object) -> str:
    """A header without its unit, its letter case, and the spaces or marks between its words."""
    return re.sub(r"[\s_\-.:：*]+", "", without_unit(str(header)).casefold())


def without_unit(header: str) -> str:
    return _UNIT_AFTER.sub("", header).strip() or header


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def speller(names: Collection[str]) -> Callable[[str], str]:
    """Gives the one of ``names`` that a text means, in any letter case unless several differ by case alone."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(name.casefold(), []).append(name)
    return lambda text: found[0] if len(found := alike.get(text.casefold(), [])) == 1 else text


def split_header(rows: list[Row], names_a_column: Callable[[str], bool] | None) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of data."""
    start = recognised_header(rows, names_a_column) if names_a_column else None
    if start is None:
        start, is_header = _likely_start(rows[:_ROWS_SEARCHED])
        if not is_header:
            return None, _without_comments(rows[start:])
    header, data = rows[start], _without_comments(rows[start + 1 :])
    if data and _gives_units(data[0], header) and any(row.has_number for row in data[1:_ROWS_SEARCHED]):
        units = data.pop(0).cells
        # A column headed "cov" with "%" below is one headed "cov %".
        cells = {at: f"{cell} %" if "%" in str(units.get(at)) else cell for at, cell in header.cells.items()}
        header = Row(header.number, cells)
    return header, data


def recognised_header(rows: list[Row], names_a_column: Callable[[str], bool]) -> int | None:
    """The first of the rows that name the most known columns."""
    above_data = rows[:_ROWS_SEARCHED]
    known = [sum(isinstance(cell, str) and names_a_column(cell) for cell in row.cells.values()) for row in above_data]
    return known.index(max(known)) if any(known) else None


def _likely_start(rows: list[Row]) -> tuple[int, bool]:
    """Where the table begins, and whether with a header: the last row of words that spans the numbers below."""
    numeric = [row.extent for row in rows if row.has_number]
    width = statistics.median_high(numeric or [row.extent for row in rows])
    wide = [index for index, row in enumerate(rows) if row.extent >= width or _all_numbers(row)]
    if not numeric:
        return wide[0], True
    worded = list(itertools.takewhile(lambda index: not rows[index].has_number, wide))
    while len(worded) > 1 and _lies_below(rows[worded[-1]], rows[worded[-2]]):
        worded.pop()
    if worded:
        return worded[-1], True
    above = rows[wide[0] - 1]
    if wide[0] and len(above.cells) > 1 and not above.has_number:
        return wide[0] - 1, True
    return _first_with_data(rows, wide[0]), False


def _lies_below(row: Row, above: Row) -> bool:
    """Whether a row without numbers gives units or is faulty data, so that ``above`` is the header and no title."""
    has_gap = row.extent == above.extent and len(row.cells) < len(above.cells) and min(row.cells) == min(above.cells)
    faulty = any(_NOT_A_HEADER.search(without_unit(str(cell))) for cell in row.cells.values())
    return has_gap or faulty or _gives_units(row, above)


def _all_numbers(row: Row) -> bool:
    return all(Row(0, {0: cell}).has_number for cell in row.cells.values())


def _first_with_data(rows: list[Row], start: int) -> int:
    """Rows of data may be short, as in a triangular matrix, so none that adjoins the rest is taken for a title."""
    while start and rows[start - 1].has_number and rows[start - 1].number + 1 == rows[start].number:
        start -= 1
    return start


def _gives_units(row: Row, header: Row) -> bool:
    texts: list[Cell] = list(row.cells.values())
    pattern = _UNIT if len(header.cells) > 1 else re.compile(BRACKETED)
    return all(isinstance(text, str) and pattern.fullmatch(text) for text in texts)


def _without_comments(rows: list[Row]) -> list[Row]:
    return [row for row in rows if len(row.cells) > 1 or not str(row.cells.get(0)).startswith("# ")]
