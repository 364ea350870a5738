"""Importance factors from a sample of the failure region."""

import numpy as np

from relflow import Array, Task

from .mixture import effective_count


def importance(task: Task, u: Array, weights: Array) -> dict[str, float]:
    """How far failure shifts each variable's mean and variance, as shares of one.

    For a flat limit state both shifts are proportional to FORM's α², and so is the result. Unlike α², it also
    holds for several failure modes, even opposite ones.
    """
    count = effective_count(weights)
    if count < 10:
        return {}
    weights = weights / weights.sum()
    axes = _physical_axes(task, weights @ u)
    scores, usual = u @ axes.T, np.sum(axes**2, axis=1)
    mean = weights @ scores
    variance = weights @ scores**2 - mean**2
    # Sampling noise would otherwise lend a little weight to each of many idle variables.
    change = np.abs(variance - usual)
    shifts = mean**2 + np.where(change > 3 * usual * np.sqrt(2 / count), change, 0)
    return task.problem.by_name(shifts / shifts.sum()) if shifts.any() else {}


def _physical_axes(task: Task, at: Array) -> Array:
    """The map from α to Der Kiureghian's γ, which does not depend on the order of correlated variables."""
    identity = np.eye(task.dimension)
    if task.transform.independent:
        return identity
    jacobian = task.transform.to_x(at + 1e-4 * identity) - task.transform.to_x(at - 1e-4 * identity)
    spreads = np.linalg.norm(jacobian, axis=0)
    return np.linalg.pinv(jacobian / spreads, 1e-6) if np.isfinite(spreads).all() and spreads.all() else identity
