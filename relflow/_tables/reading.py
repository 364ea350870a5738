"""Opens a table, whatever its format."""

from collections.abc import Callable, Iterator
from pathlib import Path

from .._errors import InputError
from .cells import MAX_BYTES, Row, Sheet
from .delimited import read_delimited
from .files import decode, read_bytes
from .header import recognised_header, split_header
from .table import Table
from .workbook import read_workbook

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_table(path: str | Path, sheet: str | None = None) -> Table:
    """The table in a CSV or XLSX file, in any usual encoding and with any usual separator and decimal mark.

    A workbook's sheet is named by ``sheet``, or after the path as in ``loads.xlsx#wind``; the default is the first
    that holds a number. Titles above the header, and empty rows, are passed over. Any fault raises InputError.
    """
    return read_known_table(Path(path), None, sheet)


def read_known_table(path: Path, names_a_column: Callable[[str], bool] | None, sheet: str | None = None) -> Table:
    """As ``read_table``, for a caller that can recognise the header, and so the sheet too."""
    chosen = _chosen(_sheets(path, sheet), names_a_column)
    if chosen is None:
        raise InputError("the table is empty. Give it a header and rows.", place=path.name)
    header, rows = split_header(chosen.rows, names_a_column)
    if header and chosen.separator in (",", " "):
        _refuse_overflow(chosen, header, rows)
    return Table(chosen, header, rows)


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    stem, mark, sheet = path.name.rpartition("#")
    return (path.with_name(stem), sheet) if mark and stem.lower().endswith((".xlsx", ".xlsm")) else (path, None)


def _chosen(sheets: Iterator[Sheet], names_a_column: Callable[[str], bool] | None) -> Sheet | None:
    """A workbook often opens with a sheet of notes."""
    first = None
    for sheet in sheets:
        if names_a_column is None:
            fits = any(row.has_number for row in sheet.rows)
        else:
            fits = recognised_header(sheet.rows, names_a_column) is not None
        if fits:
            return sheet
        first = first or (sheet if sheet.rows else None)
    return first


def _sheets(path: Path, sheet: str | None) -> Iterator[Sheet]:
    path, named = file_and_sheet(path)
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(_ZIP):
        yield from read_workbook(data, path.name, sheet or named)
    elif data.startswith(_OLD_EXCEL):
        raise InputError("this is an old .xls workbook, or one with a password. Save it as XLSX.", place=path.name)
    elif sheet or named:
        raise InputError("a sheet is named, but this is a text file and not a workbook.", place=path.name)
    else:
        yield read_delimited(decode(data, path.name), path.name)


def _refuse_overflow(sheet: Sheet, header: Row, rows: list[Row]) -> None:
    """A bare decimal comma between commas would shift every cell after it."""
    width = header.extent
    for row in rows:
        if row.extent > width:
            raise InputError(
                "this row has more cells than the header. Name every column, and put quotation marks "
                "around any cell that holds a comma.",
                place=sheet.place(row, row.extent - 1),
            )
