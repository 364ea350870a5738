"""Tries to upset a surrogate that claims to be good enough, with runs of which it is almost sure."""

import numpy as np

from relflow import Array

from .exploration import distance_of
from .pool import SIGMAS, Pool
from .selection import doubting_only, telling_parts, widest_doubt
from .trainer import Trainer

#: Checks reach this many standard deviations from the predicted limit state.
CHECK_SIGMAS = 4
_MOST_CHECKS = 6
#: A check that moves this part of the tolerance across the limit state starts the checks again.
_UPSETTING = 0.3
#: A change in pf by this factor, beyond the scatter of a pool, starts them again too.
_DRIFT = 1.15
#: Two failures are on one side if their inner product passes this part of β². Common failure has no sides.
_SAME_SIDE, _COMMON = 0.1, 0.1


class Checker:
    def __init__(self, trainer: Trainer, tolerance: float) -> None:
        self._trainer, self._tolerance = trainer, tolerance
        #: How many checks in a row have been passed.
        self.passed = 0
        #: The largest share of pf that one of those moved across the limit state.
        self.upset = 0.0
        self._checked = self._scatter = 0.0
        self._confirmations = 0

    def covers(self, pf: float, factor: float = _DRIFT) -> bool:
        """Whether the checks were made on about this pf. A refit or a search may turn up a region they never saw."""
        factor *= np.exp(4 * self._scatter)
        return not self._checked or self._checked / factor <= pf <= self._checked * factor

    def check(self, pool: Pool) -> bool:
        """Check each part that pf rests on in turn, and then the whole. Gives False when all are passed."""
        if not self.passed or not self.covers(pool.probability()):
            self.passed, self._checked = 0, pool.probability()
            self._scatter = pool.scatter()
        if self._confirm(pool):
            return True
        parts = telling_parts(pool)
        if self.passed >= min(len(parts) + 1, _MOST_CHECKS):
            return False
        if self.passed < len(parts):
            pool = doubting_only(pool, parts[self.passed])
        failed, pf = pool.forecast.margin() <= 0, pool.probability()
        self._trainer.run_most_telling(pool, widest_doubt(pool, CHECK_SIGMAS))
        upset = float(pool.weights @ ((self._trainer.belief.margin(pool.u) <= 0) != failed)) / pf if pf else 0.0
        self.upset = max(self.upset, upset) if self.passed else upset
        self.passed = 0 if upset > _UPSETTING * self._tolerance else self.passed + 1
        return True

    def _confirm(self, pool: Pool) -> bool:
        """Run points that should fail, where no run on their side has, or where they may give no answer."""
        trainer, belief = self._trainer, self._trainer.belief
        if self._confirmations >= (10 + 3 * trainer.task.dimension) * trainer.batch:
            return False
        odds = pool.weights * (pool.forecast.margin() <= 0) * ~belief.is_lost(pool.u, -SIGMAS)
        pf = pool.probability()
        # A piece known from one side alone can bend back, and invent a failure region on the other.
        nearness = (pool.u @ self._likely_failures(pool).T).max(axis=1, initial=-np.inf)
        unconfirmed = nearness < _SAME_SIDE * distance_of(pf) ** 2 if pf < _COMMON else np.isinf(nearness)
        odds = odds * (unconfirmed | belief.is_lost(pool.u, SIGMAS))
        if odds.sum() <= self._tolerance * pf / 4:
            return False
        self._confirmations += trainer.batch
        return trainer.run_any(pool.u[np.unique(trainer.rng.choice(len(odds), trainer.batch, p=odds / odds.sum()))])

    def _likely_failures(self, pool: Pool) -> Array:
        """The failed runs that lie no further out than the predicted failures do. A far probe confirms nothing."""
        failed = self._trainer.runs.u[self._trainer.runs.g <= 0]
        weights = pool.weights * (pool.forecast.margin() <= 0)
        radius = weights @ np.linalg.norm(pool.u, axis=1) / weights.sum()
        return failed[np.linalg.norm(failed, axis=1) <= radius + 1]
