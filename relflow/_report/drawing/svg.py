"""A whole plot as SVG: its title, its data and its legend."""

from ..._plot import Plot
from ..markup import Markup, tag
from . import marks, text
from .axis import Axis
from .curves import GREY, INK, MOST_NAMES, Curve, axis_for, curves_of, lanes_of, names_of
from .frame import FOOT, WIDTH, Frame, room_for_scale, words

_HEIGHT = 220
_LINE = 18
#: A line of no more points than this shows each of them.
_MOST_MARKED = 16

Drawn = tuple[list[Markup], float]


def svg(plot: Plot) -> Markup:
    lines = text.wrapped(str(plot.title), WIDTH / 1.08, 14, 3)  # bold letters are broader
    title = [words(line, 1, 15 + _LINE * n, "start", font_size=14, font_weight="bold") for n, line in enumerate(lines)]
    top, curves, names = _LINE * len(lines) + 12, curves_of(plot), names_of(plot)
    if not curves:
        body, bottom = [words("There is nothing to draw.", 1, top + 10, "start", fill=GREY)], top + 20.0
    else:
        body, bottom = _by_name(plot, curves, names, top) if names else _on_scales(plot, curves, top)
    legend, bottom = _legend(curves, bottom, bool(names))
    size = {"viewBox": f"0 0 {WIDTH} {bottom:.0f}", "width": WIDTH, "height": round(bottom)}
    paper = tag("rect", width="100%", height="100%", fill="#fff")
    content = [tag("title", str(plot.title)), paper, title, body, legend]
    return tag("svg", content, xmlns="http://www.w3.org/2000/svg", role="img", **size, **text.FONT, fill=INK)


def _on_scales(plot: Plot, curves: list[Curve], top: float) -> Drawn:
    x, y = axis_for(curves, "x", plot.log_x), axis_for(curves, "y", plot.log_y)
    frame = Frame(room_for_scale(y), top, top + _HEIGHT)
    drawn = [*frame.left_scale(y, plot.y_label), *frame.lower_scale(x, plot.x_label)]
    return [*drawn, *(mark for curve in curves for mark in _curve(curve, frame, x, y))], frame.bottom + FOOT


def _curve(curve: Curve, frame: Frame, x: Axis, y: Axis) -> list[Markup]:
    if curve.kind == "level":
        heights = [frame.up(y, point.y) for point in curve.points]
        return [marks.stroke(curve, [[(frame.left, height), (frame.right, height)] for height in heights])]
    runs = [[(frame.across(x, point.x), frame.up(y, point.y)) for point in run] for run in curve.runs]
    pixels = [pixel for run in runs for pixel in run]
    if curve.kind == "outline":
        return [marks.fill(curve, runs)]
    if curve.kind == "band":
        tops = [[(frame.across(x, point.x), frame.up(y, point.high)) for point in run] for run in curve.runs]
        pairs = list(zip(runs, tops, strict=True))
        filled = marks.fill(curve, [[*marks.thinned(low), *marks.thinned(high)[::-1]] for low, high in pairs])
        return [filled, marks.whiskers(curve, [(*low[0], high[0][1]) for low, high in pairs if len(low) == 1], True)]
    if curve.kind in ("points", "rings"):
        return [marks.markers(curve, pixels)]
    few = len(pixels) <= _MOST_MARKED and curve.kind == "line"
    return [
        marks.stroke(curve, runs),
        marks.markers(curve, pixels if few else [r[0] for r in runs if len(r) == 1], 2.6),
    ]


def _by_name(plot: Plot, curves: list[Curve], names: list[str], top: float) -> Drawn:
    """Names read best down the side, so the values run across."""
    shown = [text.cut(name, 0.5 * WIDTH) for name in names[:MOST_NAMES]]
    lanes = lanes_of(curves)
    row = max(22, 9 * len(lanes) + 8)
    frame = Frame(max(map(text.width, shown)) + 12, top, top + row * len(shown) + 4)
    axis = axis_for(curves, "y", plot.log_y)
    drawn = frame.lower_scale(axis, plot.y_label)
    drawn += [words(name, frame.left - 7, top + row * (n + 0.5) + 4, "end") for n, name in enumerate(shown)]
    thickness = (row - 8) / len(lanes)
    for curve in curves:
        lane = lanes.index(curve.number) + 0.5 if curve.number in lanes and curve.kind != "rings" else len(lanes) / 2
        drawn += _in_rows(curve, frame, axis, [top + row * p.x + 4 + thickness * lane for p in curve.points], thickness)
    bottom = frame.bottom + FOOT
    if len(names) > len(shown):
        bottom += _LINE
        drawn.append(words(f"The first {len(shown)} of {len(names)} are shown.", 1, bottom - 5, "start", fill=GREY))
    return drawn, bottom


def _in_rows(curve: Curve, frame: Frame, axis: Axis, rows: list[float], thickness: float) -> list[Markup]:
    spans = [(y, frame.across(axis, p.y), frame.across(axis, p.high)) for y, p in zip(rows, curve.points, strict=True)]
    if curve.kind == "level":
        return [marks.stroke(curve, [[(x, frame.top), (x, frame.bottom)] for _, x, _ in spans])]
    if curve.kind == "band":
        return [marks.whiskers(curve, spans)]
    if curve.kind == "bars":
        zero, half = frame.across(axis, 0), thickness / 2
        return [marks.fill(curve, [marks.box(zero, y - half, x, y + half) for y, x, _ in spans])]
    return [marks.markers(curve, [(x, y) for y, x, _ in spans])]


def _legend(curves: list[Curve], top: float, by_name: bool) -> Drawn:
    """A lone curve needs none. Series that share a label share an entry."""
    entries: dict[str, list[Curve]] = {}
    for curve in sorted(curves, key=lambda curve: curve.kind in ("band", "outline")):
        entries.setdefault(curve.label, []).append(curve)
    entries.pop("", None)
    if len(curves) < 2 or not entries:
        return [], top
    drawn, x, y = [], 1.0, top + 10
    for label, members in entries.items():
        name = text.cut(label, WIDTH - 30)
        if x > 1 and x + 26 + text.width(name) > WIDTH:
            x, y = 1.0, y + _LINE
        drawn += [mark for curve in members for mark in _key(curve, x, y, by_name)]
        drawn.append(words(name, x + 26, y + 4, "start"))
        x += 42 + text.width(name)
    return drawn, y + 12


def _key(curve: Curve, x: float, y: float, by_name: bool) -> list[Markup]:
    if curve.kind == "band" and by_name:
        return [marks.whiskers(curve, [(y, x + 1, x + 19)])]
    if curve.kind in ("band", "outline", "bars"):
        return [marks.fill(curve, [marks.box(x, y - 5, x + 20, y + 5)])]
    if curve.kind in ("points", "rings") or (by_name and curve.kind == "line"):
        return [marks.markers(curve, [(x + 10, y)])]
    marked = curve.kind == "line" and len(curve.points) <= _MOST_MARKED
    return [marks.stroke(curve, [[(x, y), (x + 20, y)]]), marks.markers(curve, [(x + 10, y)] * marked, 2.6)]
