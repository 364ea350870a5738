"""A learner's answer: pf on the surrogate, with an interval for all that is known to be uncertain."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from .integral import Integral, integrate
from .learner import Learner
from .pool import SIGMAS

_Z = 1.96
_MOST_SAMPLES = 400_000


@dataclass(frozen=True)
class Estimate:
    pf: float
    low: float
    high: float
    #: The share of directions in which a failure mode could still hide.
    unexplored: float
    integral: Integral
    #: The probability of the region where the model gives no answer.
    unknown: float = 0.0

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2 / self.pf if self.pf else math.inf


def estimate(learner: Learner) -> Estimate:
    # A surrogate that has not passed its checks is trusted less.
    sigmas = 1.5 * SIGMAS if learner.spent else SIGMAS
    learner.sampler.pool(sigmas, search=learner.spent)
    low, middle, high = learner.sampler.pool(sigmas, 8000).band(sigmas)
    target = min(0.006, learner.tolerance / 10)
    most = int(_MOST_SAMPLES * min(1, 150 / len(learner.runs)) * min((0.006 / target) ** 2, 10))
    integral = integrate(
        learner.belief.margin, learner.sampler.covering_with(learner.belief.margin), target, most, learner.rng
    )
    pf = integral.pf
    if not pf or not middle or (learner.runs.g > 0).all():
        return Estimate(
            pf, 0.0, min(max(high, 2 * pf, _unseen(learner)), 1), learner.scout.unexplored(max(pf, 1e-9)), integral
        )
    noise = _Z * integral.cov * pf
    if learner.correction:
        pf = max(pf + learner.correction.shift, pf / 100)
        below = above = math.hypot(_Z * learner.correction.error, noise)
    else:
        # However sure the surrogate is, a few checks cannot bear out an error far below the one they were set to find.
        least = max(learner.checker.upset, learner.tolerance / 4)
        below, above = (pf * max(share, least) + noise for share in (1 - low / middle, high / middle - 1))
    unexplored = learner.scout.unexplored(pf)
    hidden = unexplored * pf * (1 if learner.spent and not learner.correction else learner.tolerance)
    found = Estimate(min(pf, 1), max(pf - below, 0), min(pf + above + hidden, 1), unexplored, integral)
    return _with_unknown(learner, found) if learner.belief.has_lost_region else found


def _unseen(learner: Learner) -> float:
    """With no failure found, the probability of the largest half-space that the safe runs do not rule out."""
    return next(
        (2 * p for p in scipy.special.ndtr(-np.arange(6.0, 0, -0.5)) if learner.scout.unexplored(p) <= 0.1), 1.0
    )


def _with_unknown(learner: Learner, found: Estimate) -> Estimate:
    """So far the lost region has counted as failed. The lower bound must count it as safe."""
    u, weights = found.integral.u, found.integral.weights
    known = float(weights @ ~learner.belief.is_lost(u) / weights.sum())
    surely_known = float(weights @ ~learner.belief.is_lost(u, SIGMAS) / weights.sum())
    low = max(found.pf * surely_known - (found.pf - found.low), 0)
    return replace(found, low=low, unknown=found.pf * (1 - known))
