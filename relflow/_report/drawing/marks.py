"""The shapes that stand for data, given in pixels."""

import itertools
from collections.abc import Iterable, Sequence

from ..markup import Markup, tag
from .curves import Curve

Pixel = tuple[float, float]

_MOST_POINTS = 1500
_MOST_ON_A_LINE = 800
#: A circle, a square, a triangle and a diamond, as moves from their centre.
_MARKERS = (
    "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0",
    "m-{r}-{r}h{d}v{d}h-{d}z",
    "m0-{r}l{r} {d}h-{d}z",
    "m0-{r}l{r} {r}l-{r} {r}l-{r}-{r}z",
)


def stroke(curve: Curve, runs: Iterable[Sequence[Pixel]]) -> Markup:
    dashes, thickness = {"level": ("6 4", 1.3), "guide": ("3 3", 0.9)}.get(curve.kind, (None, 1.8))
    path = "".join(_through(thinned(run)) for run in runs)
    style = {"stroke_width": thickness, "stroke_dasharray": dashes, "stroke_linejoin": "round"}
    return tag("path", d=path, fill="none", stroke=curve.colour, **style)


def fill(curve: Curve, outlines: Iterable[Sequence[Pixel]]) -> Markup:
    path = "".join(_through(outline) + "z" for outline in outlines)
    opacity = 0.9 if curve.kind == "bars" else 0.2
    return tag("path", d=path, fill=curve.colour, fill_opacity=opacity, fill_rule="evenodd")


def markers(curve: Curve, pixels: Sequence[Pixel], radius: float | None = None) -> Markup:
    crowded = len(pixels) > 40
    radius = radius or (2 if crowded else 5.5 if curve.kind == "rings" else 3.6)
    shape = _MARKERS[curve.number % len(_MARKERS)].format(r=radius, d=2 * radius)
    path = "".join(f"M{x:.1f} {y:.1f}{shape}" for x, y in _spread(pixels))
    if curve.kind == "rings":
        return tag("path", d=path, fill="none", stroke=curve.colour, stroke_width=0.8 if crowded else 1.6)
    return tag("path", d=path, fill=curve.colour, fill_opacity=0.65 if crowded else None)


def whiskers(curve: Curve, spans: Iterable[tuple[float, float, float]], upright: bool = False) -> Markup:
    """Each span is its place across the axis, then its two ends."""
    shape = "M{0:.1f} {1:.1f}h4h-8h4V{2:.1f}h4h-8" if upright else "M{1:.1f} {0:.1f}v4v-8v4H{2:.1f}v4v-8"
    path = "".join(itertools.starmap(shape.format, spans))
    return tag("path", d=path, fill="none", stroke=curve.colour, stroke_width=1.4)


def box(left: float, top: float, right: float, bottom: float) -> list[Pixel]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def thinned(run: Sequence[Pixel]) -> Sequence[Pixel]:
    """Within each column of pixels only the ends and the extremes show, so no peak is lost."""
    if len(run) <= _MOST_ON_A_LINE:
        return run
    kept: list[Pixel] = []
    for _, group in itertools.groupby(run, lambda pixel: pixel[0] // 1):
        column = list(group)
        heights = [y for _, y in column]
        places = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += [column[place] for place in sorted(places)]
    return kept


def _spread(pixels: Sequence[Pixel]) -> Sequence[Pixel]:
    """Of a crowd, one point for each cell of a grid: an outlier always stays."""
    cell = 1.0
    while len(pixels) > _MOST_POINTS:
        pixels = list({(x // cell, y // cell): (x, y) for x, y in pixels}.values())
        cell *= 1.5
    return pixels


def _through(pixels: Sequence[Pixel]) -> str:
    return "M" + " ".join(text for text, _ in itertools.groupby(f"{x:.1f},{y:.1f}" for x, y in pixels))
