"""Checks an estimate against a rough one that could not have missed the same failure region."""

import numpy as np
import scipy

from relflow import Task

from .densities import Mixture, Shell
from .estimate import Estimate
from .scores import surely_failed
from .sums import Sums

#: Further out, directions are too many for a few samples to say anything.
_MOST_VARIABLES = 20
_STREAM = 2**31


def look_around(task: Task, pf: float, count: int) -> Estimate | None:
    """An estimate from all directions, at the distance where a region of probability ``pf`` would lie."""
    n = task.dimension
    if n > _MOST_VARIABLES or count < 50 or not 0 < pf < 0.05:
        return None
    shell = Mixture(n, [(1.0, Shell(n + scipy.special.ndtri(pf) ** 2))])
    u = shell.draw(task.rng(_STREAM), count)
    weights = np.exp(-shell.log_ratio(u[surely_failed(task, task.components(u))]))
    return Sums.of(weights, weights, count).estimate(1.0)


def contradictions(estimate: Estimate, rough: Estimate | None) -> list[str]:
    """Both intervals are at 95 %, so a clear gap between them is seldom chance."""
    if rough is None or rough.low <= 1.15 * estimate.high:
        return []
    return [
        f"A look in all directions puts pf near {rough.pf:.2g}, well above this estimate, so part of the failure "
        "region was probably missed. Use importance_sampling or cross_entropy."
    ]
