"""Text and tables on a console of any width. Nothing given to it is read as markup."""

import errno
import os
import sys
from collections.abc import Collection, Mapping, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from .streams import printable

_GAP = "  "
_STYLES = {
    "ok": "green",
    "met": "green",
    "doubtful": "yellow",
    "undecided": "yellow",
    "failed": "red",
    "not met": "red",
}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError(errno.EPIPE, "the reader has gone")


class Page:
    def __init__(self) -> None:
        self._console = _Console(markup=False, emoji=False, highlight=False)
        # A file or a pipe has no edge, and a search through it should find whole sentences.
        self._width = self._console.width if self._console.is_terminal or "COLUMNS" in os.environ else sys.maxsize

    def line(self, text: str = "", style: str = "", indent: int = 0, mark: str = "") -> None:
        """``mark`` goes before the first line, and the others are set in to clear it."""
        margin = " " * indent + mark
        for paragraph in printable(text, sys.stdout).split("\n"):
            whole = Text(paragraph, style)
            fits = len(margin) + whole.cell_len <= self._width
            for part in [whole] if fits else whole.wrap(self._console, max(self._width - len(margin), 10)):
                part.rstrip()
                self._console.print(Text(margin, style) + part, soft_wrap=True)
                margin = " " * len(margin)

    def fits(self, header: Sequence[str], rows: Sequence[Sequence[str]], indent: int = 0) -> bool:
        widths = _widths(_cells(header, rows))
        return indent + sum(widths) + len(_GAP) * (len(widths) - 1) <= self._width

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        left: Collection[str],
        indent: int = 0,
        headings: Mapping[int, str] | None = None,
    ) -> None:
        """Columns that are empty throughout are left out. No figure is ever cut: too wide a table becomes lines.

        ``headings`` go above the rows of those numbers.
        """
        names, *body = cells = _cells(header, rows)
        fits, widths = self.fits(header, rows, indent), _widths(cells)
        to_left = [name in {_one_line(text) for text in left} for name in names]
        if fits:
            self._aligned(names, widths, to_left, indent, "bold")
        for number, row in enumerate(body):
            if headings and number in headings:
                self.line(headings[number], "bold")
            if fits:
                self._aligned(row, widths, to_left, indent)
            else:
                self._labelled([f"{name} {cell}" for name, cell in zip(names, row, strict=True) if cell], indent)

    def _aligned(self, row: list[str], widths: list[int], to_left: list[bool], indent: int, style: str = "") -> None:
        line = Text(" " * indent)
        for cell, width, is_left in zip(row, widths, to_left, strict=True):
            space = " " * (width - cell_len(cell))
            line.append(cell + space if is_left else space + cell, style or _STYLES.get(cell, "")).append(_GAP)
        line.rstrip()
        self._console.print(line, soft_wrap=True)

    def _labelled(self, pairs: list[str], indent: int) -> None:
        """As many whole pairs on each line as fit."""
        lines = [""]
        for pair in pairs:
            if lines[-1] and indent + 2 + cell_len(lines[-1] + pair) >= self._width:
                lines.append("")
            lines[-1] += f"{pair}, "
        for number, line in enumerate(lines):
            self.line(line.removesuffix(", "), indent=indent + 2 * bool(number))


def figure(value: object, style: str = ".5g") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    text = format(value, style).replace("%", " %")
    # 179700 is easier to read, and no longer, than 1.797e+05.
    return f"{float(text):.0f}" if style.endswith("g") and "e+" in text and abs(value) < 1e8 else text


def _cells(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[str]]:
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    return [[_one_line(row[at]) for at in kept] for row in (header, *rows)]


def _one_line(text: str) -> str:
    return " ".join(printable(text, sys.stdout).split())


def _widths(cells: list[list[str]]) -> list[int]:
    return [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
