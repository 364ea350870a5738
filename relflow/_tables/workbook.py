"""Reads the sheets of an XLSX file."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from .._errors import InputError, unknown
from .cells import MAX_BYTES, Cell, Percentage, Row, Sheet, cell_place, check_size, tidied

MAX_UNPACKED_BYTES = 2 * MAX_BYTES
#: Time and memory follow the number of XML elements, not of bytes. A cell takes two or three, and a style far longer.
MAX_ELEMENTS = 1_500_000
_STYLE_WEIGHT = 5
#: The parts of a number format that are only shown, or stand for padding. A % among them scales nothing.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def read_workbook(data: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    """The sheet named ``wanted``, or else each visible one in turn."""
    try:
        values, formulas = _opened(data, name)
        for title in _titles(values, wanted, name):
            label = name if len(values.worksheets) == 1 else f"{name}, sheet {title}"
            with warnings.catch_warnings(action="ignore"):
                rows = list(_rows(values[title], formulas[title], label))
            yield Sheet(label, rows)
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, the XML parser or openpyxl
        message = f"this is not a readable XLSX workbook ({type(error).__name__}). Save it again as XLSX or CSV."
        raise InputError(message, place=name) from error


def _opened(data: bytes, name: str) -> list[Any]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _refuse_excess(archive, name)
    # openpyxl warns of styles and extensions that have no bearing on the values.
    with warnings.catch_warnings(action="ignore"):
        return [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]


def _refuse_excess(archive: zipfile.ZipFile, name: str) -> None:
    cure = "Copy the table to a new workbook, or save it as CSV."
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacked, a workbook may take {MAX_UNPACKED_BYTES // 2**20} MB at most. {cure}", place=name)
    elements = 0
    for member in archive.infolist():
        weight = _STYLE_WEIGHT if member.filename == "xl/styles.xml" else 1
        with archive.open(member) as part:
            while block := part.read(2**20):
                elements += weight * (block.count(b"<") - block.count(b"</"))
                if elements > MAX_ELEMENTS:
                    most = f"about {MAX_ELEMENTS // 3:,} cells and styles"
                    raise InputError(f"a workbook may hold {most} at most, over all its sheets. {cure}", place=name)


def _titles(book: Any, wanted: str | None, name: str) -> list[str]:
    if wanted is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    titles = {sheet.title.strip().casefold(): sheet.title for sheet in book.worksheets}
    if wanted.strip().casefold() not in titles:
        raise InputError(unknown("sheet", wanted, titles.values()).message, place=name)
    return [titles[wanted.strip().casefold()]]


def _rows(values: Any, formulas: Any, name: str) -> Iterator[Row]:
    # Some programs state a sheet's size wrongly, and openpyxl would stop there.
    values.reset_dimensions()
    formulas.reset_dimensions()
    seen = 0
    for number, (shown, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        seen += len(shown)
        check_size(name, cells=seen, rows=number)
        for column, (cell, source) in enumerate(zip(shown, typed, strict=True)):
            # A formula that gives empty text has the type "str"; one that was never worked out has none.
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                message = "this formula has no saved value. Open the workbook in a spreadsheet program and save it."
                raise InputError(message, place=cell_place(name, number, column))
        if cells := {column: content for column, cell in enumerate(shown) if (content := _content(cell)) != ""}:
            yield Row(number, cells)


def _content(cell: Any) -> Cell:
    if cell.value is None:
        return ""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return tidied(str(cell.value))
    return (Percentage if "%" in _LITERAL.sub("", cell.number_format) else float)(cell.value)
