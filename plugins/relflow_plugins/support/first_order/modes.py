"""Design points of a system, each with the one limit state that it lies on."""

from collections.abc import Callable

import numpy as np

from relflow import Array, MethodError, Task

from ..design_points import DesignPoint, known_points


def column(index: int) -> Callable[[Array], Array]:
    return lambda components: components[:, index]


def governing(task: Task, point: DesignPoint) -> Callable[[Array], Array] | None:
    """Picks the limit state whose surface is nearest to the point, whatever its scale. None if there is only one."""
    if len(task.problem.system.names) == 1:
        return None
    here, ahead = task.components(np.array([point.u, point.u + 0.05 * point.alpha]))
    with np.errstate(all="ignore"):
        return column(int(np.argmin(np.nan_to_num(np.abs(here / (ahead - here)), nan=np.inf))))


def is_series(task: Task) -> bool:
    """Whether any one limit state is enough to fail the structure."""
    system = task.problem.system
    return system.k == 1 or bool(system.listed and all(len(cut) == 1 for cut in system.listed))


def smooth_points(task: Task, method: str) -> tuple[DesignPoint, ...]:
    """The design points for a method that adds up curved regions: those of every mode, in a series system."""
    system = task.problem.system
    if len(system.names) > 1:
        if not is_series(task):
            raise MethodError(f"{method} cannot take limit states that must fail together. Use system_form or `auto`.")
        _search_each_mode(task)
    points = known_points(task)
    if points[0].corner:
        raise MethodError("The design point is a corner, which has no curvature. Use importance_sampling or `auto`.")
    if len(system.names) > 1 and min(point.beta for point in points) < 0:
        raise MethodError(f"{method} cannot take a system that fails at the medians. Use system_form or `auto`.")
    return points


def _search_each_mode(task: Task) -> None:
    earlier = [result for result in task.earlier if result.method == "system_form"]
    result = earlier[-1] if earlier else task.solve("system_form")
    if result.status == "failed":
        raise MethodError(f"There are no design points to build on, as system_form failed: {result.warnings[0]}")
    task.earlier = (*task.earlier, result)
