"""Cuts a text file into cells, at whichever separator it uses."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from .._errors import InputError
from .cells import Cell, Row, Sheet, check_size, is_number, tidied
from .header import BRACKETED, is_unit

#: In order of preference: a comma may be a decimal mark, and spaces occur within any text.
_SEPARATORS = "\t;|,，； "
#: Stands for the separator of a file with one column. No text holds it.
_NONE = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[ ;,\t]*(?=\n)', re.IGNORECASE)
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 1000


def read_delimited(text: str, name: str) -> Sheet:
    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS:
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _find_separator(text, name)
    lines = text.count("\n")
    # Spaces also pad, so only reading tells how many cells they part.
    check_size(name, cells=lines + (0 if separator == " " else text.count(separator)), rows=lines)
    return Sheet(name, list(_rows(text, separator, name)), separator)


def _rows(text: str, separator: str, name: str) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text)
    if separator == " ":
        lines = (line.strip().removeprefix("# ") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    unpaired, seen = text.count('"') % 2, 0
    for number, fields in _numbered(reader, name):
        seen += len(fields)
        check_size(name, cells=seen, columns=len(fields))
        cells: dict[int, Cell] = {column: cell for column, field in enumerate(fields) if (cell := tidied(field))}
        if unpaired and any("\n" in field for field in fields):
            raise InputError("a quotation mark is opened and never closed. Close it.", place=f"{name}, row {number}")
        if cells:
            yield Row(number, cells)


def _numbered(reader: Iterator[list[str]], name: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            yield number, fields
    except csv.Error as error:
        message = f"this cannot be read as CSV ({error}). Look for a quotation mark that is never closed."
        raise InputError(message, place=f"{name}, row {number + 1}") from None


def _find_separator(text: str, name: str) -> str:
    filled = (line[:_SAMPLE_WIDTH].strip(" \n") for line in io.StringIO(text) if not line.isspace())
    lines = list(itertools.islice(filled, _SAMPLE_LINES))
    if _is_one_column_of_numbers(lines, name):
        return _NONE
    split = {mark: [_fields(line, mark) for line in lines] for mark in _SEPARATORS}
    parted = {mark: sum(len(fields) > 1 for fields in rows) for mark, rows in split.items()}
    if any(count > len(lines) / 2 for mark, count in parted.items() if mark != " "):
        parted[" "] = 0
    for mark in "\t;":
        if 0 < parted[mark] == max(parted.values()) and 2 * parted[mark] > len(lines):
            return mark

    def merit(mark: str) -> tuple[int, bool]:
        numbers = sum(is_number(field.strip()) for fields in split[mark] if len(fields) > 1 for field in fields)
        return numbers, 2 * parted[mark] > len(lines)

    best = max((mark for mark in _SEPARATORS if parted[mark]), key=merit, default=_NONE)
    return _NONE if best == " " and not merit(best)[0] else best


def _fields(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _is_one_column_of_numbers(lines: list[str], name: str) -> bool:
    """A lone column with decimal commas looks like two columns of whole numbers. Only its header can tell."""
    first = next((index for index, line in enumerate(lines) if is_number(line.strip('"'))), None)
    if first is None:
        return False
    parted = [line for line in lines[first:] if re.search("[\t;|, ]", line) and not line.startswith("#")]
    if not all(is_number(line.strip('"')) for line in parted):
        return False
    marks = {mark for line in parted for mark in ", " if len(_fields(line.rstrip(" %"), mark)) > 1}
    if marks and first == 0:
        message = "this could be one column of numbers or two. Add a first row that names the columns."
        raise InputError(message, place=f"{name}, row 1")
    header = re.sub(rf" *{BRACKETED}", "", lines[first - 1])
    split = [fields for mark in marks if len(fields := _fields(header, mark)) > 1]
    # A lone letter, such as m or N, is as likely a column's name.
    if any(len(fields) == 2 and len(fields[1]) > 1 and is_unit(fields[1]) for fields in split):
        message = "this could head one column of numbers or two. If it ends in a unit, put that in brackets."
        raise InputError(message, place=f"{name}, row {first}")
    return not split
