"""Solves on a surrogate, tries the answer on the true model, and learns more around it until the two agree."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array, InnerStep, Result, Task

from .apprentice import Apprentice

_MOST_TRIALS = 5
_POINTS_CHECKED = 4
_MOST_PAIRS = 6
#: The aims: the true surface this near to a design point, in standard deviations, and pf this near to the guide's.
_CLOSE, _ALIKE = 0.01, 1.04


@dataclass(frozen=True)
class Trial:
    result: Result
    #: How far the true surface lies from the surrogate's at the design points. NaN if that could not be found.
    gap: float = 0.0
    #: What the same step gives on the guide. A method that reads slopes or moments needs more than the right pf.
    on_guide: float | None = None


def tried(task: Task, apprentice: Apprentice, step: InnerStep) -> Trial:
    for number in range(1, _MOST_TRIALS + 1):
        result = task.solve(step, on=apprentice.stand_in)
        if result.pf is None or result.interval is not None:
            return Trial(result)
        u = _design_points(task, result)
        gap = _gap(task, apprentice, u) if len(u) else 0.0
        trial = Trial(result, gap, None if apprentice.is_guide else task.solve(step, on=apprentice.guide_stand_in).pf)
        alike = factor(result.pf, trial.on_guide or result.pf) <= _ALIKE
        if not len(u) or not math.isfinite(gap) or (gap <= _CLOSE and alike) or number == _MOST_TRIALS:
            break
        if not alike and not apprentice.run(_around(u[0], apprentice.guide.rng)):
            break
    return trial


def factor(a: float, b: float) -> float:
    """By which two probabilities differ."""
    return 1.0 if a == b else max(a, b) / min(a, b) if min(a, b) > 0 else math.inf


def _design_points(task: Task, result: Result) -> Array:
    named = [each["design_point"] for each in result.details.get("design_points", ()) if "design_point" in each]
    named = named or ([result.details["design_point"]] if result.details.get("design_point") else [])
    x = [[point.get(name, math.nan) for name in task.problem.names] for point in named[:_POINTS_CHECKED]]
    u = task.transform.to_u(np.array(x, float)) if x else np.empty((0, task.dimension))
    return u[np.isfinite(u).all(axis=1)]


def _gap(task: Task, apprentice: Apprentice, u: Array) -> float:
    """Each limit state is divided by its slope, so that their units do not matter."""
    slopes = np.maximum(np.linalg.norm(apprentice.stand_in.gradient(u), axis=2), 1e-150)
    expected, first = apprentice.stand_in(u), len(apprentice.guide.runs)
    if not apprentice.run(u):
        return math.nan
    found, combine = apprentice.guide.runs.values[first : first + len(u)], task.problem.system.combine
    with np.errstate(invalid="ignore", over="ignore"):
        return float(np.abs(combine(found / slopes) - combine(expected / slopes)).max())


def _around(point: Array, rng: np.random.Generator) -> Array:
    """Opposite pairs in the tangent plane, which fix the slope and the curvature there."""
    frame = np.linalg.qr(np.column_stack([point, rng.standard_normal((len(point), _MOST_PAIRS))]))[0].T
    moves = (frame[1:] if len(point) > 1 else frame) * rng.uniform(0.6, 1.2)
    return point + np.vstack([moves, -moves])
