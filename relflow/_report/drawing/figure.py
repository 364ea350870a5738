"""A plot as a Matplotlib figure, for those who want to restyle it or save it in another format."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..._plot import Plot
from ..markup import printable
from .curves import MOST_NAMES, Curve, curves_of, lanes_of, names_of

_MARKERS = "os^D"


def figure(plot: Plot) -> Figure:
    drawn = Figure(layout="constrained")
    axes, curves, names = drawn.subplots(), curves_of(plot), names_of(plot)[:MOST_NAMES]
    lanes = lanes_of(curves)
    handles = [_in_rows(axes, curve, lanes) if names else _on_scales(axes, curve) for curve in curves]
    axes.set_title(_literal(plot.title))
    if names:
        axes.set_yticks(range(len(names)), [_literal(name) for name in names])
        axes.set(xlabel=_literal(plot.y_label), xscale=_scale(plot.log_y), ylim=(len(names) - 0.5, -0.5))
    else:
        axes.set(xlabel=_literal(plot.x_label), xscale=_scale(plot.log_x))
        axes.set(ylabel=_literal(plot.y_label), yscale=_scale(plot.log_y))
    entries = {_literal(curve.label): handle for curve, handle in zip(curves, handles, strict=True) if curve.label}
    if len(curves) > 1 and entries:
        drawn.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=2, frameon=False)
    return drawn


def _on_scales(axes: Axes, curve: Curve) -> Any:
    x, y, high = zip(*(point for run in curve.runs for point in (*run, (math.nan,) * 3)), strict=True)
    if curve.kind == "level":
        return [axes.axhline(point.y, color=curve.colour, linestyle="--") for point in curve.points][-1]
    if curve.kind == "band":
        return axes.fill_between(x, y, high, color=curve.colour, alpha=0.2, linewidth=0)
    if curve.kind == "outline":
        path = Path.make_compound_path(*(Path([point[:2] for point in run]) for run in curve.runs))
        return axes.add_patch(PathPatch(path, color=curve.colour, alpha=0.2, linewidth=0))
    if curve.kind in ("points", "rings"):
        return _markers(axes, curve, x, y)
    return axes.plot(x, y, ":" if curve.kind == "guide" else "-", color=curve.colour)[0]


def _in_rows(axes: Axes, curve: Curve, lanes: list[int]) -> Any:
    places, values, highs = zip(*curve.points, strict=True)
    if curve.kind == "level":
        return [axes.axvline(value, color=curve.colour, linestyle="--") for value in values][-1]
    thickness = 0.7 / len(lanes)
    shift = 0 if curve.kind == "rings" else thickness * (lanes.index(curve.number) + 0.5) - 0.35
    rows = [place + shift for place in places]
    if curve.kind == "band":
        return axes.hlines(rows, values, highs, color=curve.colour)
    if curve.kind == "bars":
        return axes.barh(rows, values, thickness, color=curve.colour)
    return _markers(axes, curve, values, rows)


def _markers(axes: Axes, curve: Curve, x: Any, y: Any) -> Any:
    style: dict[str, Any] = {"fillstyle": "none", "markersize": 10} if curve.kind == "rings" else {"markersize": 4}
    return axes.plot(x, y, _MARKERS[curve.number % len(_MARKERS)], color=curve.colour, **style)[0]


def _scale(log: bool) -> str:
    return "log" if log else "linear"


def _literal(text: str) -> str:
    """Matplotlib reads what stands between two dollar signs as a formula."""
    return printable(text).replace("$", r"\$")
