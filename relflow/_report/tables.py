"""Tables that fit on A4, whatever they hold."""

import re
from collections.abc import Collection, Sequence

from .blocks import note
from .drawing.text import width
from .markup import Markup, joined, tag
from .wording import NOTHING

MOST_ROWS = 120
#: Widths on paper, in pixels: the page within its margins, a cell's padding, and the cells' font.
_PAPER, _PADDING, _FONT = 670, 16, 12
#: A word of more characters may break anywhere, and then needs only so many pixels.
_LONGEST_WORD, _BROKEN = 20, 100
#: A longer name may break after an underscore.
_SHORT = 16
_MOST_PARTS = 4

Row = Sequence[object]


def table(header: Row, rows: Sequence[Row], words: Collection[int] = (0,), caption: str | None = None) -> Markup | None:
    """``words`` are the columns of text; the others hold numbers. A column with nothing in it is left out."""
    if not rows:
        return None
    shown = rows[:MOST_ROWS]
    parts = _parts(header, shown)
    tables = [_table(header, shown, columns, words, caption) for columns in parts[:_MOST_PARTS]]
    if len(rows) > len(shown):
        tables.append(note(f"These are the first {MOST_ROWS} of {len(rows):,} rows. results.json has them all."))
    if len(parts) > _MOST_PARTS:
        tables.append(note("results.json has more columns."))
    return joined(tables)


def _parts(header: Row, rows: Sequence[Row]) -> list[list[int]]:
    """A table too wide for the paper goes on below, and repeats its first column."""
    needed = [_PADDING + max(_least_width(row[n]) for row in (header, *rows)) for n in range(len(header))]
    parts = [[0]]
    for column in range(1, len(header)):
        if any(row[column] not in (None, "", NOTHING) for row in rows):
            if sum(needed[n] for n in (*parts[-1], column)) > _PAPER:
                parts.append([0])
            parts[-1].append(column)
    return parts


def _table(header: Row, rows: Sequence[Row], columns: list[int], words: Collection[int], title: str | None) -> Markup:
    def cells(element: str, row: Row) -> Markup:
        return tag("tr", [_cell(element, row[n], n in words) for n in columns])

    head, body = tag("thead", cells("th", header)), tag("tbody", [cells("td", row) for row in rows])
    caption = tag("caption", title) if title else None
    whole = tag("table", caption, head, body, class_="wide" if len(columns) > 4 else None)
    return tag("div", whole, class_="table short" if len(rows) <= 20 else "table")


def _cell(element: str, content: object, is_text: bool) -> Markup:
    kinds = ["text"] * is_text + ["long"] * (len(_longest_word(content)) > _LONGEST_WORD)
    if type(content) is str and len(content) > _SHORT:
        first, *others = re.split("(?<=_)", content)
        content = [first, *([Markup("<wbr>"), part] for part in others)]
    return tag(element, content, class_=" ".join(kinds) or None)


def _least_width(content: object) -> float:
    word = _longest_word(content)
    return _BROKEN if len(word) > _LONGEST_WORD else width(word, _FONT)


def _longest_word(content: object) -> str:
    if isinstance(content, Markup):
        return max(re.split("<[^>]*>", content), key=len)
    text = str(content or "")
    return max(re.split("[ _]" if len(text) > _SHORT else " ", text), key=len)
