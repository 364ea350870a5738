"""The pieces that the sections of the report are built from."""

import re
from collections.abc import Iterable

from .._plot import Plot
from .drawing.svg import svg
from .markup import Markup, joined, tag
from .wording import text_of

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
