"""The design points of each limit state by itself, from model runs that they all share."""

from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from relflow import Array, BudgetSpent, MethodError, Task

from ..design_points import DesignPoint, Surface, search
from ..design_points.review import review
from ..design_points.search import usual_starts
from ..first_order.modes import column

#: The β of a plane that stands for a limit state which never fails. Φ(−β) underflows to zero there.
NEVER = 40.0
_MOST_NUMBERS_KEPT = 5_000_000


@dataclass
class Mode:
    name: str
    surface: Surface
    #: Nearest first.
    points: list[DesignPoint]
    search_doubts: list[str] = field(default_factory=list)
    shape_doubts: list[str] = field(default_factory=list)
    #: Whether g was seen on one side of zero only. Its one point is then a token, out of all reach.
    one_sided: bool = False

    @property
    def branches(self) -> list[list[DesignPoint]]:
        """The mode fails when all the planes of any branch do."""
        return [[point] for point in self.points] if self.points[0].beta >= 0 else [self.points]


def find_modes(task: Task, starts: int | None, check: bool) -> list[Mode]:
    shared = cast(Task, _Shared(task))
    modes = []
    for index, name in enumerate(task.problem.system.names):
        modes.append(_mode(name, Surface(shared, column(index)), starts, check))
        task.progress(len(modes), len(task.problem.system.names))
    return modes


def _mode(name: str, surface: Surface, starts: int | None, check: bool) -> Mode:
    try:
        point = search(surface)
    except BudgetSpent:
        raise
    except MethodError as error:
        if len(surface.nearest) == 1:
            return _one_sided(name, surface)
        raise MethodError(f"Limit state {name}: {error}") from error
    found = review(surface, point, starts or usual_starts(surface), check)
    return Mode(name, surface, found.points, found.search_doubts, found.shape_doubts)


def _one_sided(name: str, surface: Surface) -> Mode:
    alpha, beta = np.eye(1, surface.dimension)[0], NEVER if surface.at_origin > 0 else -NEVER
    doubt = f"It {'never' if beta > 0 else 'always'} failed at the points tried, and is taken to do so everywhere."
    return Mode(name, surface, [DesignPoint(beta * alpha, beta, alpha, -alpha)], [doubt], one_sided=True)


class _Shared:
    """A task that remembers its batches, so that a point which several limit states ask for is run once."""

    def __init__(self, task: Task) -> None:
        self._task, self._room = task, _MOST_NUMBERS_KEPT
        self._known: dict[bytes, Array] = {}

    def components(self, u: Array) -> Array:
        key = u.tobytes()
        if (values := self._known.get(key)) is None:
            values = self._task.components(u)
            if (room := self._room - u.size - values.size) >= 0:
                self._known[key], self._room = values, room
        return values.copy()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._task, name)
