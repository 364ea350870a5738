"""g along straight, scaled axes of physical space, where a point may lie outside the range of the variables."""

from collections.abc import Callable
from typing import Any, cast

from relflow import Array, Task

from .steady import SteadySurface


def physical_surface(
    task: Task, centre: Array, scales: Array, combine: Callable[[Array], Array] | None = None
) -> SteadySurface:
    """The surface whose point y stands for x = centre + scales · y."""
    return SteadySurface(cast(Task, _Scaled(task, centre, scales)), combine)


class _Scaled:
    # A stand-in's own derivatives belong to standard normal space.
    stand_in = None

    def __init__(self, task: Task, centre: Array, scales: Array) -> None:
        self._task, self._centre, self._scales = task, centre, scales

    def components(self, y: Array) -> Array:
        return self._task.components_at(self._centre + self._scales * y)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._task, name)
