"""One number for each point that says how near the system is to failing, whatever the units of its limit states."""

import numpy as np

from relflow import Array, Task


def spreads(components: Array) -> Array:
    """About one standard deviation of each limit state, on its failing side. Dividing by it gives a rough β."""
    if components.shape[1] == 1:
        return np.ones(1)
    return np.array([_spread(column[np.isfinite(column)]) for column in components[:2000].T])


def _spread(values: Array) -> float:
    if not len(values):
        return 1.0
    low, middle = np.quantile(values, [0.16, 0.5])
    # A limit state that is flat where the samples lie has only its size to go by.
    return float(middle - low or np.ptp(values) or abs(middle) or 1.0)


def scaled(task: Task, components: Array, scales: Array) -> Array:
    if len(scales) == 1:
        return components[:, 0]
    with np.errstate(over="ignore"):
        return task.problem.system.combine(components / scales)


def scores(task: Task, components: Array, scales: Array) -> Array:
    """At most zero where the system fails, and −inf where the outcome is unknown, which must not pass as safe."""
    return np.fmax(scaled(task, components, scales), -np.inf)


def surely_failed(task: Task, components: Array) -> Array:
    return task.problem.system.combine(components) <= 0
