"""The design points that a sampler builds on: those known beforehand, and those that its own samples lead to."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy

from relflow import Array, MethodError, ModelError, Task

from ..design_points import DesignPoint, Surface, known_points
from ..design_points.search import follow
from .drift import drift, drift_calls
from .goal import Goal
from .scores import scaled

_MOST_POINTS = 64
#: With so few variables, samples in all directions find each region more cheaply than a search does.
_FEW_VARIABLES = 4
#: A design point with less than this share of pf is not worth a density of its own.
_SLIGHT = 1e-3
#: The cosine above which two points mark one region. A point that was found by drifting is only rough.
_ALIKE, _ROUGHLY_ALIKE = 0.9, 0.7
#: A failure that gets less than this share of the way to a point's plane is not of that point's region.
_SHORT = 0.6
_DRIFT_STREAM = 2**29


def first_points(task: Task) -> list[DesignPoint]:
    """Those of earlier steps, else of a FORM that gets a third of the budget. None if it fails or the origin does."""
    searched = any(result.method == "form" or "design_points" in result.handover for result in task.earlier)
    if not searched:
        limit = {} if task.calls_left is None else {"max_calls": max(task.calls_left // 3, 1)}
        step = {"method": "form", "check": False} if len(task.problem.system.names) == 1 else {"method": "system_form"}
        task.earlier = (*task.earlier, result := task.solve(step | limit))
        if result.status == "failed":
            return []
    try:
        points = known_points(task)
    except MethodError:
        return []
    return [point for point in points if point.beta > 0][:_MOST_POINTS]


def tail_shares(points: Sequence[DesignPoint]) -> Array:
    return scipy.special.softmax(scipy.special.log_ndtr([-point.beta for point in points]))


class Searches:
    """Follows failures that lie away from every known region, until that stops turning up new ones.

    Among many variables a stray failure has next to no weight, however likely its region is. Only a search can tell.
    """

    def __init__(self, goal: Goal, scales: Array, patience: int | None = None) -> None:
        self._goal, self._task = goal, goal.task
        self._surface = Surface(self._task, lambda components: scaled(self._task, components, scales))
        #: How many more searches may come to nothing.
        self._patience = 0 if self._task.dimension <= _FEW_VARIABLES else patience or (2 if self._task.costly else 4)
        self._found = 0
        #: The directions in which searches have been made or have ended.
        self._tried: list[Array] = []
        #: Whether regions were still turning up in the latest round, so that more may be out there.
        self.unfinished = False
        #: Whether a stray was left alone for want of calls.
        self.unaffordable = False
        self._rounds = 0
        self._may_drift, self._unexplained = True, False

    def from_strays(self, failed: Array, centres: Sequence[Array], pf: float) -> list[DesignPoint]:
        """New design points. ``centres`` mark the known regions, and ``pf`` is roughly their probability."""
        points: list[DesignPoint] = []
        # Early rounds are short: on a sphere every search finds a new point, until samples show how little each adds.
        most = min(3 * 2**self._rounds, _MOST_POINTS - self._found)
        self._rounds += 1
        while self._patience and (lead := self._stray(failed, [*centres, *(point.u for point in points)])) is not None:
            if len(points) >= most or self._goal.calls_left < 20 * (self._task.dimension + 5):
                self.unfinished |= bool(points) or self._unexplained
                self.unaffordable |= not self._tried
                return points
            point = self._new_point(lead, [*centres, *(known.u for known in points)], pf)
            failed = failed[failed @ lead < 0.99 * (lead @ lead)]
            if point:
                points.append(point)
                self._found += 1
            else:
                self._patience -= 1
        self.unfinished = len(points) > 1 or self._unexplained
        return points

    def _new_point(self, lead: Array, centres: Sequence[Array], pf: float) -> DesignPoint | None:
        point = self._search(lambda: follow(self._surface, lead))
        if point and _is_new(point, centres, pf, _ALIKE):
            return point
        # Where g jumps, its slope leads nowhere or back to a known region, and the stray is left unexplained.
        if point and (self._task.costly or lead @ point.alpha > _SHORT * point.beta):
            return None
        if not self._may_drift:
            return None
        if self._goal.calls_left < 1.3 * drift_calls(len(lead)):
            self._unexplained |= point is None
            self.unaffordable = True
            return None
        point = self._search(lambda: drift(self._surface, lead, self._task.rng(_DRIFT_STREAM, self._found)))
        self._may_drift = point is not None and _is_new(point, centres, pf, _ROUGHLY_ALIKE)
        return point if self._may_drift else None

    def _search(self, search: Callable[[], DesignPoint | None]) -> DesignPoint | None:
        try:
            point = search() if self._surface.at_origin > 0 else None
        except (MethodError, ModelError):
            # A search may wander where the model cannot run. That is no reason to give up the sampling.
            return None
        if point and point.beta > 0:
            self._tried.append(point.u)
            return point
        return None

    def _stray(self, failed: Array, centres: Sequence[Array]) -> Array | None:
        """The failure that falls furthest short of the planes through the centres, if any is well short of all."""
        known = np.array([centre for centre in (*centres, *self._tried) if centre.any()])
        if not len(failed) or not len(known):
            return None
        distances = np.linalg.norm(known, axis=1)
        # Once one region has been missed there are likely more, and a stray gets less benefit of the doubt.
        depths = np.max(failed @ known.T / distances - (0.95 if self._found else _SHORT) * distances, axis=1)
        return failed[np.argmin(depths)] if depths.min() < 0 else None


def _is_new(point: DesignPoint, centres: Sequence[Array], pf: float, alike: float) -> bool:
    apart = all(point.alpha @ centre < alike * np.linalg.norm(centre) for centre in centres)
    return apart and math.erfc(point.beta / math.sqrt(2)) / 2 > _SLIGHT * pf
