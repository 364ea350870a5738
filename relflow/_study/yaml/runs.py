"""Long lists of plain numbers, which are most of any large study, and which the parser is slow to read."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_NUMBER = r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?(?:[eE][+-]?[0-9]{1,4})?"
# Only a number with another item after it is sure to be all of its own item.
_RUN = re.compile(
    rf"""(?mx)
    ^(?P<dash>[ ]*-[ ]) (?P<below_dash>{_NUMBER}) (?:\n(?P=dash){_NUMBER}(?=\n(?P=dash))){{8,}}+
    | (?<=[\[,\ ]) (?P<in_brackets>{_NUMBER}) (?:,[ \n]*{_NUMBER}(?=,)){{8,}}+"""
)


class Run(NamedTuple):
    """The numbers that follow a first one, if that proves to be an item of a list and not, say, part of a title."""

    first: str
    in_brackets: bool
    rest: str

    def numbers(self, start: int, line: int) -> Iterator[tuple[int, int, int, str]]:
        """The line, start, end and text of each, given where the first one is."""
        offset, last = start + len(self.first), 0
        for number in re.finditer(_NUMBER, self.rest):
            line += self.rest.count("\n", last, number.start())
            last = number.end()
            yield line, offset + number.start(), offset + last, number[0]


def without_runs(text: str) -> tuple[str, dict[int, Run]]:
    """The text with its runs turned to spaces, so that nothing else moves, and each run by where it begins."""
    runs = {}

    def blanked(found: re.Match[str]) -> str:
        group = "below_dash" if found["dash"] else "in_brackets"
        start, end = found.span(group)
        runs[start] = run = Run(found[group], not found["dash"], text[end : found.end()])
        return text[found.start() : end] + "\n".join(" " * len(line) for line in run.rest.split("\n"))

    return _RUN.sub(blanked, text), runs
