"""Active learning: runs the true model where that most narrows the band on pf, then checks the outcome.

In the line of Echard, Gayton and Lemaire (2011), "AK-MCS". Nothing here depends on the budget, so a larger one
repeats the same runs and carries on from there.
"""

import logging
from collections.abc import Sequence

import numpy as np

from relflow import Array, BudgetSpent, Surrogate, Task

from .checks import CHECK_SIGMAS, Checker
from .correction import LEAST_DRAWS, REACH, Correction, draws_needed
from .pool import Pool
from .scout import Scout
from .trainer import Trainer

#: The part of the tolerance that the band may take. The rest is for sampling error and unexplored directions.
_BAND_SHARE = 0.8
_NEGLIGIBLE = 1e-16
_TELLING_FAILURES = 6
#: Fitting time grows with the cube of the runs. Past the first figure sampling is tried; past the second it is final.
_MANY_RUNS, _MOST_RUNS = 220, 500


class Learner(Trainer):
    def __init__(self, task: Task, surrogates: Sequence[Surrogate], tolerance: float, batch: int = 1) -> None:
        super().__init__(task, surrogates, batch)
        self.tolerance = tolerance
        self.scout, self.checker = Scout(self, tolerance), Checker(self, tolerance)
        self.history: list[dict[str, float]] = []
        self.correction: Correction | None = None
        self.spent = self._advised = False
        self._band_share = _BAND_SHARE
        self._sample_at = max(_MANY_RUNS, min(3 * task.dimension + 40, 1000))

    def learn(self) -> None:
        """Go on until the answer is within the tolerance and has passed its checks, or the budget is ``spent``.

        Called again, it aims for a narrower band.
        """
        try:
            if self.history:
                self._band_share *= 0.75
                self._drop_correction()
            else:
                self.start()
                self._sample_at = max(self._sample_at, len(self.runs) + 100)
            while self._round():
                pass
        except BudgetSpent:
            self.spent = True
            if self.correction is None or len(self.correction) < LEAST_DRAWS:
                self._drop_correction()

    def try_to_run(self, u: Array) -> Array | None:
        """As ``run``, but None if the budget ends first."""
        try:
            return self.run(u)
        except BudgetSpent:
            return None

    def _round(self) -> bool:
        """Gives False when there is nothing more to do."""
        pool = self.sampler.pool()
        low, pf, high = pool.band()
        self.history.append({"calls": self.task.calls, "pf": pf, "low": low, "high": high})
        self.task.progress(self.task.calls)
        self._advise_on_flat_output()
        overdue = len(self.runs) >= self._sample_at
        if pf < _NEGLIGIBLE and (high < _NEGLIGIBLE or overdue):
            return not overdue and self.scout.seek_failure()
        if (high - low < pf or overdue) and self.scout.probe(pf):
            return True
        if self._is_narrow(pool):
            pool = self.sampler.pool(CHECK_SIGMAS, search=not self.checker.passed)
            if self._is_narrow(pool):
                return self.checker.check(pool) or self.scout.traverse()
        self.checker.passed = 0
        if self.scout.follow_lead(pf):
            return True
        if pf > 0 and (overdue or self._sampling_is_cheaper(pool)):
            return not self._correct()
        return self.run_most_telling(pool)

    def _advise_on_flat_output(self) -> None:
        failed = self.runs.g[(self.runs.g <= 0) & np.isfinite(self.runs.g)]
        if not self._advised and len(failed) >= _TELLING_FAILURES and failed.min() == failed.max():
            self._advised = True
            logging.getLogger("relflow").warning(
                f"g is {failed[0]:g} at every failure, so learning will take hundreds of runs. "
                "A margin that goes on falling below zero takes dozens."
            )

    def _allowed(self, pf: float) -> float:
        """The half-width that the band on ``pf`` may have."""
        return pf * self.tolerance * self._band_share * (1 - self.scout.unexplored(pf) / 2)

    def _is_narrow(self, pool: Pool) -> bool:
        low, pf, high = pool.band()
        return high - low < pf and (high - low) / 2 <= self._allowed(pf)

    def _sampling_is_cheaper(self, pool: Pool) -> bool:
        """Whether learning has stalled, as it does on noise, so near the goal that a few draws would finish."""
        if len(self.runs) < 40 + 3 * self.task.dimension:
            return False
        widths = [row["high"] - row["low"] for row in self.history if row["calls"] >= 0.75 * self.task.calls]
        if widths[-1] < widths[0] / 2:
            return False
        return draws_needed(pool, self._allowed(pool.probability()) / 2) + LEAST_DRAWS < 0.7 * len(self.runs)

    def _correct(self) -> bool:
        """Sample the true model. Gives False if that proves so slow that its runs are better used to learn."""
        self.correction = correction = Correction()
        trained_on = len(self.runs)
        pf = self.sampler.pool(REACH, 10_000, search=True).probability()
        while True:
            count = self.whole_batches(max(10, len(correction) // 10))
            correction.draw(self.belief, self.sampler.pool(REACH), self.runs, count, self.rng)
            self.task.progress(self.task.calls)
            if len(correction) < LEAST_DRAWS:
                continue
            allowed = self._allowed(max(pf + correction.shift, pf / 10, _NEGLIGIBLE)) / 2
            if correction.error <= allowed:
                return True
            still_needed = len(correction) * ((correction.error / allowed) ** 2 - 1)
            if still_needed > 2 * trained_on and trained_on < _MOST_RUNS:
                break
        self._sample_at = max(self._sample_at, min(int(1.5 * len(self.runs)), _MOST_RUNS))
        self._drop_correction()
        return False

    def _drop_correction(self) -> None:
        """Its runs go to train the surrogate."""
        self.correction = None
        self.belief.learn(self.runs)
