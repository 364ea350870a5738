"""Tries to upset a surrogate that claims to be good enough, with runs of which it is almost sure."""

import numpy as np

from .pool import SIGMAS, Pool
from .selection import doubting_only, telling_parts, widest_doubt
from .trainer import Trainer

#: Checks reach this many standard deviations from the predicted limit state.
CHECK_SIGMAS = 4
_MOST_CHECKS = 6
#: A check that moves this part of the tolerance across the limit state starts the checks again.
_UPSETTING = 0.3


class Checker:
    def __init__(self, trainer: Trainer, tolerance: float) -> None:
        self._trainer, self._tolerance = trainer, tolerance
        #: How many checks in a row have been passed.
        self.passed = 0
        #: The largest share of pf that one of those moved across the limit state.
        self.upset = 0.0
        self._confirmations = 0

    def check(self, pool: Pool) -> bool:
        """Check each part that pf rests on in turn, and then the whole. Gives False when all are passed."""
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
        """Run points that should fail: until one has, and while it is unclear which of them give no answer."""
        trainer, belief = self._trainer, self._trainer.belief
        if self._confirmations >= 10 + 3 * trainer.task.dimension:
            return False
        odds = pool.weights * (pool.forecast.margin() <= 0) * ~belief.is_lost(pool.u, -SIGMAS)
        if (trainer.runs.g <= 0).any():
            odds = odds * belief.is_lost(pool.u, SIGMAS)
        if odds.sum() <= self._tolerance * pool.probability() / 2:
            return False
        self._confirmations += trainer.batch
        return trainer.run_any(pool.u[np.unique(trainer.rng.choice(len(odds), trainer.batch, p=odds / odds.sum()))])
