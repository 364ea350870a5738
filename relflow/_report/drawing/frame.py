"""The rectangle that holds the data, with its grid, ticks and labels."""

import itertools
from dataclasses import dataclass

from ..markup import Markup, tag
from . import text
from .axis import Axis
from .curves import GREY

WIDTH = 440
#: The height of the ticks and the label under a frame.
FOOT = 44
_GRID = "#e3e7eb"


@dataclass(frozen=True)
class Frame:
    left: float
    top: float
    bottom: float
    right: float = WIDTH - 14

    def across(self, axis: Axis, value: float) -> float:
        return self.left + axis.share(value) * (self.right - self.left)

    def up(self, axis: Axis, value: float) -> float:
        return self.bottom - axis.share(value) * (self.bottom - self.top)

    def lower_scale(self, axis: Axis, label: str) -> list[Markup]:
        ticks, factor = self._ticks_that_fit(axis)
        places = [(self.across(axis, value), name) for value, name in ticks]
        grid = "".join(f"M{x:.1f} {self.top}V{self.bottom + 4}" for x, _ in places)
        middle = (self.left + self.right) / 2
        return [
            tag("path", d=grid, stroke=_GRID),
            *(words(name, min(x, WIDTH - text.width(name) / 2), self.bottom + 18) for x, name in places),
            words(_titled(label, factor, 2 * (WIDTH - middle)), middle, self.bottom + 37),
            tag("path", d=f"M{self.left:.1f} {self.top}V{self.bottom}H{self.right}", fill="none", stroke=GREY),
        ]

    def left_scale(self, axis: Axis, label: str) -> list[Markup]:
        ticks, factor = axis.ticks(7)
        places = [(self.up(axis, value), name) for value, name in ticks]
        grid = "".join(f"M{self.left - 4:.1f} {y:.1f}H{self.right}" for y, _ in places)
        title = words(_titled(label, factor, self.bottom - self.top), -(self.top + self.bottom) / 2, 13)
        return [
            tag("path", d=grid, stroke=_GRID),
            *(words(name, self.left - 7, y + 4, "end") for y, name in places),
            tag("g", title, transform="rotate(-90)"),
        ]

    def _ticks_that_fit(self, axis: Axis) -> tuple[list[tuple[float, str]], str]:
        for most in range(8, 1, -1):
            ticks, factor = axis.ticks(most)
            places = [self.across(axis, value) for value, _ in ticks]
            needed = max((text.width(name) for _, name in ticks), default=0) + 8
            if all(second - first >= needed for first, second in itertools.pairwise(places)):
                break
        return ticks, factor


def room_for_scale(axis: Axis) -> float:
    return 30 + max((text.width(name) for _, name in axis.ticks(7)[0]), default=0)


def words(content: str, x: float, y: float, anchor: str = "middle", **style: object) -> Markup:
    return tag("text", content, x=round(x, 1), y=round(y, 1), text_anchor=anchor, **style)


def _titled(label: str, factor: str, room: float) -> str:
    suffix = f" (× {factor})" if factor else ""
    return text.cut(str(label), room - text.width(suffix)) + suffix
