"""Follows up what a response surface's stars say about failure away from its design point."""

import numpy as np

from relflow import Array, Task

from ..design_points import DesignPoint, Surface
from ..design_points.search import accounted_for, is_across, radius_that_matters
from .quadratic import Quadratic
from .stand_in import StandIn

_MOST_RIVALS = 4


def try_shortcut(surface: Surface, point: DesignPoint, u: Array, g: Array) -> None:
    """Run the model just inside the radius β, beside the run whose value suggests that it would fail there."""
    for row, value in zip(u, g, strict=True):
        surface.note(row, float(value))
    along = u @ point.alpha
    sideways = u - np.outer(along, point.alpha)
    room = (0.97 * point.beta) ** 2 - (sideways**2).sum(axis=1)
    needed = np.sign(point.beta) * (along + g / np.linalg.norm(point.gradient))
    spare = np.where(room > 0, np.sqrt(np.abs(room)) - needed, -np.inf)
    # A g that steepens or flattens along alpha shifts all the runs alike, and so is no hint.
    best = int(spare.argmax())
    if spare[best] > max(np.median(spare), 0):
        surface.value(sideways[best] + np.sign(point.beta) * np.sqrt(room[best]) * point.alpha)


def has_rival(task: Task, surface: Surface, point: DesignPoint, u: Array, values: Array) -> bool:
    """Whether the true model bears out another design point of the quadratics through the first star."""
    stand_in = StandIn([Quadratic(u, column) for column in values.T])
    rivals = task.solve({"method": "form", "check": False}, on=stand_in).handover.get("design_points", ())
    # One with a fifth of the probability lies about this far out.
    radius = np.sqrt(point.beta**2 + 3)
    near = [rival for rival in rivals if 0 < abs(rival.beta) < radius_that_matters(point.beta)]
    tried = np.array([radius * rival.u / abs(rival.beta) for rival in near]).reshape(-1, task.dimension)
    tried = tried[~accounted_for(tried, [point])][:_MOST_RIVALS]
    return len(tried) > 0 and bool(is_across(surface, surface.values(tried)).any())
