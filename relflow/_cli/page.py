"""Text and tables on a console of any width. Nothing given to it is read as markup."""

import errno
import os
import sys
from collections.abc import Collection, Sequence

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

    def line(self, text: str = "", style: str = "", indent: int = 0) -> None:
        for paragraph in printable(text, sys.stdout).split("\n"):
            whole = Text(paragraph, style)
            fits = indent + whole.cell_len <= self._width
            for part in [whole] if fits else whole.wrap(self._console, max(self._width - indent, 10)):
                part.rstrip()
                self._console.print(Text(" " * indent) + part, soft_wrap=True)

    def table(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], left: Collection[str], indent: int = 0
    ) -> None:
        """Columns that are empty throughout are left out. No figure is ever cut: too wide a table becomes lines."""
        kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
        cells = [[" ".join(printable(row[at], sys.stdout).split()) for at in kept] for row in (header, *rows)]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        if indent + sum(widths) + len(_GAP) * (len(widths) - 1) > self._width:
            for row in cells[1:]:
                self._labelled(
                    [f"{name} {cell}".strip() for name, cell in zip(cells[0], row, strict=True) if cell], indent
                )
            return
        for number, row in enumerate(cells):
            line = Text(" " * indent)
            for at, cell, width in zip(kept, row, widths, strict=True):
                space = " " * (width - cell_len(cell))
                style = "bold" if number == 0 else _STYLES.get(cell, "")
                line.append(cell + space if header[at] in left else space + cell, style).append(_GAP)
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
    return format(value, style)
