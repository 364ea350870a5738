"""A plot's series, cleaned and given their colours: what both ways of drawing start from."""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._plot import Plot, Series
from ..markup import printable
from ..wording import is_number, text_of
from .axis import Axis

INK, GREY = "#1c2530", "#66707c"
# Okabe and Ito's colours, which colour-blind readers can tell apart, with a darker last two for white paper.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#7a5c1e")
MOST_NAMES = 40
_MOST_SERIES = 40


class Point(NamedTuple):
    x: float
    y: float
    high: float


@dataclass(frozen=True)
class Curve:
    label: str
    #: A kind of series, or "outline" for a band without a top, or "level" for a guide without an x.
    kind: str
    colour: str
    #: Picks the marker, so that curves differ in black and white too.
    number: int
    #: The stretches between gaps.
    runs: list[list[Point]]

    @property
    def points(self) -> list[Point]:
        return [point for run in self.runs for point in run]


def names_of(plot: Plot) -> list[str]:
    """The names along the x axis, or none if it is a scale."""
    if not any(one.kind == "bars" or any(isinstance(x, str) for x in one.x) for one in plot.series):
        return []
    return list(dict.fromkeys(text_of(x) for one in plot.series for x in one.x))


def curves_of(plot: Plot) -> list[Curve]:
    """Filled shapes come first, so that they hide nothing. On an axis of names, x is the name's place."""
    places = {name: place for place, name in enumerate(names_of(plot)[:MOST_NAMES])}
    series = plot.series[:_MOST_SERIES]
    owners = [str(one.label) for one in series if one.kind not in ("band", "guide", "rings")]
    numbers: dict[str, int] = {}
    curves = []
    for one in series:
        label, kind = str(one.label), _kind(one)
        if kind in ("guide", "level", "rings"):
            number, colour = 0, GREY if kind == "guide" else INK
        else:
            owner = max(filter(label.startswith, filter(None, owners)), key=len, default=label)
            number = numbers.setdefault(owner, len(numbers))
            colour = _COLOURS[number % len(_COLOURS)]
        curves.append(Curve(printable(label), kind, colour, number, _runs(plot, one, kind, places)))
    return sorted((curve for curve in curves if curve.runs), key=lambda curve: curve.kind not in ("band", "outline"))


def lanes_of(curves: list[Curve]) -> list[int]:
    """On an axis of names, each colour has its own lane in a name's row. These are their numbers, in order."""
    return list(dict.fromkeys(curve.number for curve in curves if curve.kind not in ("level", "rings"))) or [0]


def _kind(series: Series) -> str:
    if series.kind == "band" and not len(series.y_high):
        return "outline"
    return "level" if series.kind == "guide" and not len(series.x) else series.kind


def _runs(plot: Plot, series: Series, kind: str, places: dict[str, int]) -> list[list[Point]]:
    xs: Any = [places.get(text_of(x)) for x in series.x] if places else series.x
    highs: Any = series.y_high if kind == "band" else series.y
    points = map(Point, itertools.repeat(1) if kind == "level" else xs, series.y, highs)  # type: ignore[arg-type]

    def can_be_drawn(point: Point) -> bool:
        on_scale = (point.x, point.high)
        logs = (plot.log_x and not places, plot.log_y)
        return all(map(is_number, point)) and all(v > 0 for v, log in zip(on_scale, logs, strict=True) if log)

    return [list(run) for drawn, run in itertools.groupby(points, can_be_drawn) if drawn]


def axis_for(curves: list[Curve], along: str, log: bool) -> Axis:
    """The axis along "x" or "y". An outline and its edge may touch the frame, and so may zero."""
    values: list[float] = []
    edges: list[float] = []
    outlined = {curve.label for curve in curves if curve.kind == "outline"}
    for curve in curves:
        found = [point.x for point in curve.points] if along == "x" else [v for p in curve.points for v in p[1:]]
        if not (along == "x" and curve.kind == "level"):
            (edges if curve.label in outlined else values).extend(found)
    if along == "y" and not log and values and (min(values) == 0 or any(curve.kind == "bars" for curve in curves)):
        values, edges = ([max(values)], [*edges, 0.0]) if min(values) >= 0 else ([*values, 0.0], edges)
    return Axis.around(values, edges, log)
