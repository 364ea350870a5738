"""HTML and SVG in which every string is text, unless `tag` made it."""

import html
import re
from collections.abc import Iterable

# What XML cannot hold, and the marks that would reverse the figures after a name.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")


class Markup(str):
    """Already escaped. Any operation on it gives a plain string, which is escaped again."""


def tag(element: str, /, *children: object, **attributes: object) -> Markup:
    """``class_`` is written as ``class`` and ``font_size`` as ``font-size``. None is left out, lists are joined."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{element}{written}>{joined(children)}</{element}>")


def joined(content: object) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, Iterable) and not isinstance(content, str):
        return Markup("".join(map(joined, content)))
    return Markup("" if content is None else _escaped(content))


def printable(text: object) -> str:
    return _UNPRINTABLE.sub("\ufffd", str(text))


def _escaped(value: object) -> str:
    return html.escape(printable(f"{value:.6g}" if isinstance(value, float) else value))
