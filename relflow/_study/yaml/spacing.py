"""YAML allows only plain spaces between its parts; editors and web pages supply tabs and other spaces."""

import re

_ODD_SPACES = "\u00a0\u3000"
_INDENT = re.compile(rf"(?m)^[ \t{_ODD_SPACES}]*(?:-[ \t{_ODD_SPACES}]+)*")
_QUOTED_OR_ODD = re.compile(rf"""("[^"\n]*"|'[^'\n]*')|\t|(?<![\w])[{_ODD_SPACES}]|[{_ODD_SPACES}](?![\w%])""")
_TAB_WIDTHS = (4, 2, 8)


def respaced(text: str) -> list[str]:
    """The text with plain spaces: once for each usual width of a tab, if tabs and spaces both indent it."""
    if not re.search(f"[\t{_ODD_SPACES}]", text):
        return [text]
    mixed = re.search(r"(?m)^ *\t+[^\s#]", text) and re.search(r"(?m)^ +[^\s#]", text)
    return [_with_tab_width(text, width) for width in (_TAB_WIDTHS if mixed else _TAB_WIDTHS[:1])]


def _with_tab_width(text: str, width: int) -> str:
    indented = _INDENT.sub(lambda indent: indent[0].expandtabs(width).replace("\u3000", "  "), text)
    return _QUOTED_OR_ODD.sub(lambda found: found[1] or " ", indented)
