"""Reads one column of a table that a solver wrote."""

import re
from collections.abc import Sequence
from pathlib import Path

from relflow import InputError, ModelError, read_table

#: A table longer than this may be refused for its size, which is no sign that the run failed.
_SMALL_TABLE = 10**6


def in_column(path: Path, text: str, header: str, taken: slice) -> list[str]:
    """The numeral in each row. ``taken`` are the rows that will be used."""
    try:
        table = read_table(path)
        table.texts(header)
    except InputError as error:
        if len(text) > _SMALL_TABLE:
            raise
        raise ModelError(error.message) from None
    cells = [table.value(row, header) for row in range(len(table))]
    if lines := _lines_between_spaces(text, table.columns):
        for row in range(len(table))[taken]:
            words = [word for column in range(len(table.columns)) if (word := table.text(row, column))]
            if isinstance(cells[row], float) and len(words) < len(table.columns) and not _lines_up(words, lines):
                raise table.error(
                    "this row has fewer cells than the header and does not line up with it, so its columns cannot be "
                    "told apart. Read it with `regex` instead.",
                    row,
                )
    # A table passes over empty rows, but that is how pandas writes a row of NaN, and no earlier one may stand in.
    if re.fullmatch(r'[",;]+', text.rstrip().rpartition("\n")[2]):
        cells.append(None)
    return [repr(cell) if isinstance(cell, float) else cell or "" for cell in cells]


def _lines_between_spaces(text: str, columns: Sequence[str]) -> tuple[str, dict[tuple[str, ...], set[str]]] | None:
    """The header's line, and all lines by their words. None unless spaces alone part the columns."""
    words, lines = " ".join(columns).split(), [line for line in text.split("\n") if "\t" not in line]
    header = next((line for line in lines if line.replace('"', "").strip().removeprefix("# ").split() == words), None)
    if header is None:
        return None
    by_words: dict[tuple[str, ...], set[str]] = {}
    for line in lines:
        by_words.setdefault(tuple(line.split()), set()).add(line)
    return header, by_words


def _lines_up(words: Sequence[str], lines: tuple[str, dict[tuple[str, ...], set[str]]]) -> bool:
    """Whether each word shares an edge with its own heading, so that only the last cells of the row are blank."""
    header, by_words = lines
    pairs = [
        pair for line in by_words.get(tuple(words), ()) for pair in zip(_spans(line), _spans(header), strict=False)
    ]
    return bool(pairs) and all(cell[0] == heading[0] or cell[1] == heading[1] for cell, heading in pairs)


def _spans(line: str) -> list[tuple[int, int]]:
    return [word.span() for word in re.finditer(r"\S+", line)]
