"""The pieces that the sections of the report are built from."""

import re
from collections.abc import Collection, Iterable, Sequence

from .._plot import Plot
from .drawing.svg import svg
from .markup import Markup, joined, tag
from .wording import NOTHING, number, text_of

MOST_ROWS = 120
#: What an A4 page has room for. A wider table goes on below, and repeats its first column.
_MOST_COLUMNS = 10
_MOST_PARTS = 4
#: A longer cell may break anywhere.
_SHORT = 16
_TONES = {"ok": "good", "met": "good", "failed": "bad", "not met": "bad"}


def section(title: str, *content: object) -> Markup | None:
    body = joined(content)
    return tag("section", tag("h2", title), body) if body else None


def note(text: str) -> Markup:
    return tag("p", text, class_="note")


def prose(text: object) -> Markup:
    """A method's own sentences, in which `backticks` mark what to type."""
    parts = re.split("`([^`]+)`", text_of(text))
    return joined(tag("code", part) if place % 2 else part for place, part in enumerate(parts))


def badge(word: str | None) -> Markup | None:
    return tag("span", word, class_=f"badge {_TONES.get(word, 'wary')}") if word else None


def figures(plots: Iterable[Plot], *beside: object) -> Markup | None:
    cells = [*(tag("figure", svg(plot)) for plot in plots), *(tag("div", each) for each in beside if each)]
    pairs = [tag("div", cells[start : start + 2], class_="pair") for start in range(0, len(cells), 2)]
    return joined(pairs) or None


def facts(pairs: Iterable[tuple[str, object]]) -> Markup | None:
    rows = [(tag("dt", name), tag("dd", value)) for name, value in pairs if value]
    return tag("dl", rows) if rows else None


def bullets(items: Iterable[object], kind: str | None = None) -> Markup | None:
    rows = [tag("li", item) for item in items]
    return tag("ul", rows, class_=kind) if rows else None


def table(
    header: Sequence[str], rows: Sequence[Sequence[object]], words: Collection[int] = (0,), caption: str | None = None
) -> Markup | None:
    """``words`` are the columns of text; the others hold numbers. A column with nothing in it is left out."""
    shown = rows[:MOST_ROWS]
    filled = [n for n in range(1, len(header)) if any(row[n] not in (None, "", NOTHING) for row in shown)]
    step = _MOST_COLUMNS - 1
    parts = [[0, *filled[start : start + step]] for start in range(0, len(filled) or 1, step)]
    tables = [_table(header, shown, columns, words, caption) for columns in parts[:_MOST_PARTS]]
    if len(rows) > len(shown):
        tables.append(note(f"These are the first {MOST_ROWS} of {number(len(rows))} rows. results.json has them all."))
    if len(parts) > _MOST_PARTS:
        tables.append(note("results.json has more columns."))
    return joined(tables) if rows else None


def _table(
    header: Sequence[str], rows: Sequence[Sequence[object]], columns: list[int], words: Collection[int], title: object
) -> Markup:
    def cells(element: str, row: Sequence[object]) -> Markup:
        return tag("tr", [tag(element, _breakable(row[n]), class_=_kind(row[n], n in words, element)) for n in columns])

    head, body = tag("thead", cells("th", header)), tag("tbody", [cells("td", row) for row in rows])
    whole = tag(
        "table", tag("caption", title) if title else None, head, body, class_="wide" * (len(columns) > 4) or None
    )
    return tag("div", whole, class_="table short" if len(rows) <= 20 else "table")


def _breakable(content: object) -> object:
    """A long name may break after an underscore."""
    if type(content) is not str or len(content) <= _SHORT:
        return content
    first, *others = re.split("(?<=_)", content)
    return [first, *([Markup("<wbr>"), part] for part in others)]


def _kind(content: object, is_text: bool, element: str) -> str | None:
    longest = max(map(len, re.split("[ _]", content))) if type(content) is str else 0
    kinds = ["text"] * is_text + ["long"] * (longest > _SHORT + 4 * (element == "td"))
    return " ".join(kinds) or None
