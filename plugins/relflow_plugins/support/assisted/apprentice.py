"""Trains any surrogate on the runs that kriging chooses, and on more where the two disagree."""

import math

import numpy as np

from relflow import Array, Task

from ..learning.answer import DEFAULT_TOLERANCE, within_tolerance
from ..learning.estimate import Estimate, estimate
from ..learning.geometry import spread_out
from ..learning.integral import integrate
from ..learning.kriging import Kriging
from ..learning.learner import Learner
from .stand_in import StandIn

_MOST_ROUNDS = 8
#: Rounds without a gain after which the surrogate is taken to be unable to follow the limit state.
_PATIENCE = 3
#: A gain takes the mismatch to this share. At any slower pace the rounds would end long before it was small.
_GAIN = 0.5
#: The share of pf that the surrogate may put on the other side of the limit state from its guide.
_MISMATCH = 0.03
#: Calls held back from these rounds, to check the answer with.
_RESERVE = 4


class Apprentice:
    """``guide`` knows its own error, which few other surrogates do, and so serves as the yardstick."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self.surrogates = [task.new_surrogate("kriging") for _ in task.problem.system.names]
        self.is_guide = isinstance(self.surrogates[0], Kriging)
        guides = self.surrogates if self.is_guide else [Kriging(task) for _ in self.surrogates]
        self.guide = Learner(task, guides, DEFAULT_TOLERANCE)
        self.stand_in = StandIn(self.surrogates, self.guide.belief)
        self.guide_stand_in = StandIn(guides, self.guide.belief)
        self._surprised = False

    def train(self) -> None:
        self._truth = within_tolerance(self.guide)
        self._fit()
        best, idle = math.inf, 0
        for _ in range(0 if self.is_guide or self.guide.spent else _MOST_ROUNDS):
            mismatch, u = self._disputed()
            best, idle = (mismatch, 0) if mismatch < _GAIN * best else (best, idle + 1)
            if not len(u) or idle >= _PATIENCE or not self.run(u):
                break

    def run(self, u: Array) -> bool:
        """Run the true model and learn from it. False if the budget does not allow that."""
        surely_safe, surely_failed = (self.guide.belief(u).margin(sigmas) * sigmas < 0 for sigmas in (-3, 3))
        g = self.guide.try_to_run(u)
        if g is not None:
            self._surprised |= bool(np.where(g > 0, surely_failed, surely_safe).any())
            self._fit()
        return g is not None

    def truth(self) -> Estimate:
        """The guide's estimate of the true pf, made anew if a later run has proved it wrong."""
        return estimate(self.guide) if self._surprised else self._truth

    def probability(self) -> float:
        """The surrogate's own pf, wherever it sees failure, rightly or not."""
        return integrate(self._margin, self.guide.sampler.covering_with(self._margin), 0.01, 200_000, self.guide.rng).pf

    def _margin(self, u: Array) -> Array:
        """An unknown outcome counts as failure."""
        return np.fmax(self._task.problem.system.combine(self.stand_in(u)), -np.inf)

    def _fit(self) -> None:
        if not self.is_guide:
            for column, surrogate in enumerate(self.surrogates):
                surrogate.fit(*self.guide.runs.of_limit_state(column))

    def _disputed(self) -> tuple[float, Array]:
        """The share of pf on which the surrogate and its guide disagree, and likely points there if it is too much."""
        guide, left = self.guide, self._task.calls_left
        u, weights = guide.sampler.covering_with(self._margin).draw(6000, guide.rng)
        failed = guide.belief.margin(u) <= 0
        odds = weights * (failed != (self._margin(u) <= 0))
        mismatch = float(odds.sum() / max(weights @ failed, 1e-100))
        count = max(self._task.dimension + 1, min(len(guide.runs) // 3, 20))
        count = count if left is None else min(count, left - _RESERVE)
        if mismatch <= _MISMATCH or count < 1:
            return mismatch, u[:0]
        likely = u[np.unique(guide.rng.choice(len(u), 5 * count, p=odds / odds.sum()))]
        return mismatch, likely[spread_out(likely, count)]
