"""The limit state of two variables, traced while the problem is at hand and saved with the results."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .._arrays import Array
from .._errors import RelflowError
from .._history import History
from .._plot import Plot, Series
from .._problem import Problem
from .._result import Result
from .reading import numbers_in, rows_in

_GRID = 121
_MOST_RUNS = 250
_GAP = np.full((1, 2), np.nan)


def surface_of(history: History) -> Plot | None:
    """A model is never run for this: its picture is made of the runs that the steps paid for."""
    problem = history.problem
    if len(problem.names) != 2 or not problem.system.names:
        return None
    remark = ", with failure at g ≤ 0" if problem._thresholds else ""
    history, names = history.crisp if remark else history, list(problem.variables)
    centres = _points((numbers_in(result, "design_point") for result in history.results[::-1]), names)[:1]
    if listed := next(filter(None, (rows_in(result, "design_points") for result in history.results[::-1])), None):
        centres = _points((row.get("design_point") for row in listed), names)
    try:
        with np.errstate(all="ignore"):
            rings = _rings(history, names)
            series = _traced(problem, names, rings, centres) if problem.model is None else _known(history, names)
    except RelflowError:  # no transform fits the variables, and the steps have said so
        return None
    if not series:
        return None
    label = f"{', '.join(map(str, range(1, len(rings) - 1)))} standard deviations from the median"
    series += [_series(label, _joined(rings[1:-1]), "guide"), _series("design point", centres, "rings")]
    units = [spec.get("unit") if isinstance(spec := problem.spec["variables"][name], dict) else None for name in names]
    x_label, y_label = (f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True))
    title = "The limit-state surface" if problem.model is None else "The limit state, as the model's runs show it"
    return Plot(title + remark, x_label, y_label, series)


def _rings(history: History, names: list[str]) -> list[Array]:
    """Circles of standard normal space, in physical space: from the median to one past β, which sets the view."""
    betas = [abs(result.beta) for result in history.results if result.beta is not None and math.isfinite(result.beta)]
    reach = min(max(3.0, *betas, 0), 8.0)
    angles = np.linspace(0, 2 * np.pi, 73)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    radii = [*range(round(reach) + 1), max(reach, round(reach)) + 0.8]
    x = history.transform(None).to_x(np.vstack([radius * circle for radius in radii]))
    return np.split(x[:, [history.problem.names.index(name) for name in names]], len(radii))


def _traced(problem: Problem, names: list[str], rings: list[Array], centres: Array) -> list[Series]:
    import contourpy

    seen = np.vstack([*rings, centres])
    seen = seen[np.isfinite(seen).all(axis=1)]
    if not len(seen) or not np.ptp(seen, axis=0).all():
        return []
    margin = 0.05 * np.ptp(seen, axis=0)
    x, y = np.meshgrid(*np.linspace(seen.min(axis=0) - margin, seen.max(axis=0) + margin, _GRID).T)
    # In strips, since a system may have a thousand limit states.
    strips = zip(np.array_split(x.ravel(), 4), np.array_split(y.ravel(), 4), strict=True)
    columns = (problem._limit_states({**problem.constants, names[0]: a, names[1]: b}, len(a)) for a, b in strips)
    g = np.concatenate([problem.system.combine(each) for each in columns])
    # Zero itself is failure, and a contour needs finite heights.
    g = np.where(g == 0, -1e-150, np.clip(g, -1e150, 1e150)).reshape(x.shape)
    tracer = contourpy.contour_generator(x, y, g, line_type="Separate", fill_type="OuterOffset")
    shapes = zip(*tracer.filled(-np.inf, 0.0), strict=True)
    outlines = [part for points, offsets in shapes for part in np.split(points, offsets[1:-1])]
    boundary = _joined(tracer.lines(0.0))  # type: ignore[arg-type]
    failure = [_series("failure, g ≤ 0", boundary, "line"), _series("failure, g ≤ 0", _joined(outlines), "band")]
    return [_series("median", rings[0][:1], "points"), *failure]


def _known(history: History, names: list[str]) -> list[Series]:
    problem = history.problem
    x, values = history.known_runs()
    if not len(x):
        return []
    x, g = x[:, [problem.names.index(name) for name in names]], problem.system.combine(values)
    groups = {"run with g > 0": x[g > 0], "run with g ≤ 0": x[g <= 0], "run with no outcome": x[np.isnan(g)]}
    series = [_series(label, at[:: len(at) // _MOST_RUNS + 1], "points") for label, at in groups.items()]
    return [*series, _series("failing sample", _failures(history.results, names), "points")]


def _failures(results: Sequence[Result], names: list[str]) -> Array:
    return _points(next(filter(None, (rows_in(result, "failure_points") for result in results[::-1])), ()), names)


def _points(rows: Iterable[object], names: list[str]) -> Array:
    found = [[row[name] for name in names] for row in rows if isinstance(row, dict) and row.keys() == set(names)]
    return np.array(found, dtype=float).reshape(-1, 2)


def _joined(parts: Iterable[Array]) -> Array:
    return np.vstack([np.empty((0, 2)), *(piece for part in parts for piece in (part, _GAP))])


def _series(label: str, points: Array, kind: str) -> Series:
    """Rounded to what a plot can show, which keeps results.json small."""
    columns = []
    for column in points.T:
        finite = column[np.isfinite(column)]
        span = float(np.ptp(finite)) if len(finite) else 0.0
        places = 4 - math.floor(math.log10(span)) if 0 < span < math.inf else 300
        columns.append([round(value, places) for value in column.tolist()])
    return Series(label, columns[0], columns[1], kind)  # type: ignore[arg-type]
