"""Active learning: runs the true model where that most narrows the band on pf, then checks the outcome.

In the line of Echard, Gayton and Lemaire (2011), "AK-MCS". Nothing here depends on the budget, so a larger one
repeats the same runs and carries on from there.
"""

import math
from collections.abc import Sequence

import numpy as np

from relflow import Array, BudgetSpent, ModelError, Surrogate, Task

from .belief import Belief
from .correction import LEAST_DRAWS, REACH, Correction, draws_needed
from .exploration import Explorer, distance_of
from .geometry import first_design, unit
from .pool import SIGMAS, Pool, Sampler
from .runs import Runs
from .selection import doubting_only, most_telling, telling_parts, widest_doubt

#: Probing goes on until a mode could hide in no more than this share of directions.
_UNEXPLORED = 0.05
#: Rounds in a row that must leave the band narrow, each with runs chosen to upset it.
_CHECKS = 2
#: The part of the tolerance that the band may take. The rest is for sampling error and unexplored directions.
_BAND_SHARE = 0.8
_MOST_CHECKS = 6
_CHECK_SIGMAS = 4
_UPSETTING = 0.3
_LEAST_DESIGN = 7
_NEGLIGIBLE = 1e-16
#: Fitting time grows with the cube of the runs. Past the first figure sampling is tried; past the second it is final.
_MANY_RUNS, _MOST_RUNS = 220, 500


class Learner:
    def __init__(self, task: Task, surrogates: Sequence[Surrogate], tolerance: float, batch: int = 1) -> None:
        self.task, self.tolerance, self._batch = task, tolerance, batch
        self.rng = task.rng(1)
        self.runs = Runs(task)
        self.belief = Belief(task, surrogates)
        self.sampler = Sampler(self.belief, self.runs, self.rng)
        self._explorer = Explorer(self.belief, self.runs, self.rng)
        self.history: list[dict[str, float]] = []
        self.correction: Correction | None = None
        self.spent = False
        self.crashed_probes = 0
        self._band_share = _BAND_SHARE
        #: The largest share of pf that one of the latest checks moved across the limit state.
        self.upset = 0.0
        self._probes = self._leads = self._confirmations = self._checks = 0
        self._sample_at = max(_MANY_RUNS, min(3 * task.dimension + 40, 1000))

    def learn(self) -> None:
        """Go on until the answer is within the tolerance and has passed its checks, or the budget is ``spent``.

        Called again, it aims for a narrower band.
        """
        try:
            if self.history:
                self._band_share *= 0.75
                if self.correction:
                    self.correction = None
                    self.belief.learn(self.runs)
            else:
                self._start()
            while self._round():
                pass
        except BudgetSpent:
            self.spent = True
            if self.correction is None or len(self.correction) < LEAST_DRAWS:
                self.correction = None
                self.belief.learn(self.runs)

    def run(self, u: Array) -> Array:
        """Run the true model at ``u``, and learn from it."""
        g = self.runs.run(u)
        lost = u[np.isnan(g)]
        self.runs.retry(lost[~self.belief.is_lost(lost, SIGMAS)] if len(lost) else lost, self.rng)
        self.belief.learn(self.runs)
        return g

    def try_to_run(self, u: Array) -> Array | None:
        """As ``run``, but None if the budget ends first."""
        try:
            return self.run(u)
        except BudgetSpent:
            return None

    def unexplored(self, pf: float) -> float:
        """The share of directions that could hide a mode worth three tolerances."""
        return self._explorer.unexplored(self._distance(pf))

    def _distance(self, pf: float) -> float:
        return distance_of(3 * self.tolerance * pf)

    def _start(self) -> None:
        dimension = self.task.dimension
        self.runs.adopt_earlier()
        needed = max(_LEAST_DESIGN, dimension + 3)
        self._sample_at = max(self._sample_at, len(self.runs) + 100)
        count = max(needed - len(self.runs) // 2, 2)
        design = first_design(self._batch * math.ceil(count / self._batch), dimension, self.rng)
        self.run(design[1:] if (np.abs(self.runs.u) < 1e-6).all(axis=1).any() else design)

    @property
    def _count(self) -> int:
        """Once there are many runs, one more changes too little to be worth a fit of its own."""
        return self._batch * max(1, len(self.runs) // (20 * self._batch))

    def _round(self) -> bool:
        """Gives False when there is nothing more to do."""
        pool = self.sampler.pool()
        low, pf, high = pool.band()
        self.history.append({"calls": self.task.calls, "pf": pf, "low": low, "high": high})
        self.task.progress(self.task.calls)
        if pf < _NEGLIGIBLE and (high < _NEGLIGIBLE or len(self.runs) >= self._sample_at):
            return self._seek_failure()
        overdue = len(self.runs) >= self._sample_at
        if (high - low < pf or overdue) and self._probe(pf):
            return True
        if self._is_narrow(pool):
            return self._check()
        self._checks = 0
        if self._follow_lead():
            return True
        if pf > 0 and (overdue or self._sampling_is_cheaper(pool)):
            return not self._correct()
        return self._run_any(most_telling(self.belief, pool, SIGMAS, self._count, self.rng))

    def _run_any(self, u: Array) -> bool:
        if len(u):
            self.run(u)
        return len(u) > 0

    def _room(self, pf: float) -> float:
        return self._band_share * (1 - self.unexplored(pf) / 2)

    def _is_narrow(self, pool: Pool) -> bool:
        low, pf, high = pool.band()
        allowed = self.tolerance * self._room(pf) if high - low < pf else 0
        return (high - low) / 2 <= allowed * pf

    def _probe(self, pf: float) -> bool:
        if self._probes >= min(self.task.dimension + 4, 14) or self.unexplored(pf) <= _UNEXPLORED:
            return False
        u = self._explorer.probes(self._distance(pf), self._count)
        self._probes += len(u)
        try:
            return self._run_any(u)
        except ModelError:
            # A probe is so unlikely a point that a crash there need not end the step. One at the radius β does.
            self.crashed_probes += 1
            return self._run_any(unit(u) * self._distance(pf))

    def _follow_lead(self) -> bool:
        if self._leads >= 3 * (self.task.dimension + 2) or (u := self.belief.leads(self.rng)) is None:
            return False
        self._leads += self._count
        return self._run_any(u[: self._count])

    def _seek_failure(self) -> bool:
        """The surrogate sees no failure anywhere: probe further and further out."""
        for distance in (3.0, 4.5, 6.0):
            if self._explorer.unexplored(distance) > _UNEXPLORED / 2 and len(self.runs) < self._sample_at:
                return self._run_any(self._explorer.probes(distance, self._count))
        return False

    def _check(self) -> bool:
        """Search afresh, and run points of which the surrogate is almost sure."""
        pool = self.sampler.pool(_CHECK_SIGMAS, search=self._checks == 0)
        if not self._is_narrow(pool):
            self._checks = 0
            return self._run_any(most_telling(self.belief, pool, SIGMAS, self._count, self.rng))
        if self._confirm(pool):
            return True
        self._checks += 1
        parts = telling_parts(pool)
        if self._checks > min(len(parts) + _CHECKS - 1, _MOST_CHECKS):
            return False
        if self._checks <= len(parts):
            pool = doubting_only(pool, parts[self._checks - 1])
        failed, pf = pool.forecast.margin() <= 0, pool.probability()
        ran = self._run_any(most_telling(self.belief, pool, widest_doubt(pool, _CHECK_SIGMAS), self._count, self.rng))
        upset = float(pool.weights @ ((self.belief.margin(pool.u) <= 0) != failed)) / pf
        self.upset = upset if self._checks == 1 else max(self.upset, upset)
        if upset > _UPSETTING * self.tolerance:
            self._checks = 0
        return ran or self._checks > 0

    def _confirm(self, pool: Pool) -> bool:
        """Run points that should fail: until one has, and while it is unclear which of them give no answer."""
        if self._confirmations >= 10 + 3 * self.task.dimension:
            return False
        odds = pool.weights * (pool.forecast.margin() <= 0) * ~self.belief.is_lost(pool.u, -SIGMAS)
        if (self.runs.g <= 0).any():
            odds = odds * self.belief.is_lost(pool.u, SIGMAS)
        if odds.sum() <= self.tolerance * pool.probability() / 2:
            return False
        self._confirmations += self._batch
        return self._run_any(pool.u[np.unique(self.rng.choice(len(odds), self._batch, p=odds / odds.sum()))])

    def _allowed_error(self, pf: float) -> float:
        return pf * self.tolerance * self._room(pf) / 2

    def _sampling_is_cheaper(self, pool: Pool) -> bool:
        """Whether learning has stalled, as it does on noise, so near the goal that a few draws would finish."""
        if len(self.runs) < 40 + 3 * self.task.dimension:
            return False
        draws = draws_needed(pool, self._allowed_error(pool.probability())) + LEAST_DRAWS
        return draws < 0.7 * len(self.runs)

    def _correct(self) -> bool:
        """Sample the true model. Gives False if that proves so slow that its runs are better used to learn."""
        self.correction = correction = Correction()
        trained_on = len(self.runs)
        pf = self.sampler.pool(REACH, 10_000, search=True).probability()
        while True:
            count = self._batch * math.ceil(max(10, len(correction) // 10) / self._batch)
            correction.draw(self.belief, self.sampler.pool(REACH), self.runs, count, self.rng)
            self.task.progress(self.task.calls)
            if len(correction) < LEAST_DRAWS:
                continue
            allowed = self._allowed_error(max(pf + correction.shift, pf / 10, _NEGLIGIBLE))
            if correction.error <= allowed:
                return True
            still_needed = len(correction) * ((correction.error / allowed) ** 2 - 1)
            if still_needed > 2 * trained_on and trained_on < _MOST_RUNS:
                break
        self.correction = None
        self._sample_at = max(self._sample_at, min(int(1.5 * len(self.runs)), _MOST_RUNS))
        self.belief.learn(self.runs)
        return False
