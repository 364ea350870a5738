"""Checks an estimate against a rough one that could not have missed the same failure region."""

import math

import numpy as np
import scipy

from relflow import Array, Result, Task

from .anchors import Searches
from .densities import Gaussian, Mixture, Shell, scouts
from .estimate import Estimate
from .failures import Failures
from .fitting import clusters
from .goal import Goal
from .scores import spreads, surely_failed
from .sums import Sums

#: With more variables, directions are too many for a few samples to measure a region that no search has found.
_MOST_VARIABLES = 10
_SCOUTS = 200
#: A first look that finds this many times the expected pf is followed by a longer one.
_SUSPECT = 2.0
_STREAM = 2**31


def look_around(goal: Goal, seen: Failures, pf: float, count: int) -> Estimate | None:
    """A rough estimate, from about ``count`` calls, that favours the regions which the failures ``seen`` are not in."""
    task, n = goal.task, goal.task.dimension
    if count < 50 or not len(seen) or not 0 < pf < 0.05:
        return None
    beta = -float(scipy.special.ndtri(pf))
    strays = _other_regions(goal, seen, pf, Mixture(n, [(1.0, scouts(n, beta))]), min(count, _SCOUTS)) if n > 4 else []
    count = int(min(count, goal.calls_left))
    if not count or (n > _MOST_VARIABLES and not strays):
        return None
    mixture = Mixture(n, [(1.0, Shell(n + beta**2)), *((3.0, Gaussian.unit(centre)) for centre in strays)])
    sums = _sampled(task, mixture, count, task.rng(_STREAM))
    if sums.estimate(1.0).pf > _SUSPECT * pf:
        sums += _sampled(task, mixture, int(min(3 * count, goal.calls_left / 3)), task.rng(_STREAM, 2))
    return sums.estimate(1.0)


def _sampled(task: Task, mixture: Mixture, count: int, rng: np.random.Generator) -> Sums:
    if not count:
        return Sums()
    u = mixture.draw(rng, count)
    weights = np.exp(-mixture.log_ratio(u[surely_failed(task, task.components(u))]))
    return Sums.of(weights, weights, count)


def _other_regions(goal: Goal, seen: Failures, pf: float, density: Mixture, count: int) -> list[Array]:
    task = goal.task
    u = density.draw(rng := task.rng(_STREAM, 1), count)
    components = task.components(u)
    labels = clusters(seen.points, seen.weights, rng)
    centres = [seen.points[labels == label].mean(axis=0) for label in np.unique(labels)]
    searches = Searches(goal, spreads(components), patience=2)
    return [point.u for point in searches.from_strays(u[surely_failed(task, components)], centres, pf)]


def understated(estimate: Estimate, rough: Estimate | None) -> bool:
    """Whether ``estimate`` lies more than three joint standard errors below ``rough``, or below a tenth of it.

    However wild its weights, an unbiased estimate is seldom ten times too high (Markov's inequality).
    """
    if rough is None or not rough.low:
        return False
    if not estimate.pf:
        return rough.low > estimate.high
    reach = math.hypot(math.log(rough.pf / rough.low), math.log(estimate.high / estimate.pf))
    return math.log(rough.pf / estimate.pf) > 1.6 * reach or rough.pf > 10 * estimate.high


def contradicted(result: Result, rough: Estimate, cure: str) -> Result:
    """The result in doubt, with an interval that takes in the other estimate's too."""
    low, high = result.interval or (rough.low, rough.high)
    return result.replace(interval=(min(low, rough.low), max(high, rough.high))).doubting(
        f"A look in all directions puts pf near {rough.pf:.3g}, further from this estimate than chance explains, "
        f"so part of the failure region was probably misjudged. {cure}"
    )
