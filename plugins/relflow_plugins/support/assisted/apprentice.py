"""Trains any surrogate on the runs that kriging chooses, and on more where the two disagree."""

import numpy as np

from relflow import Array, Task

from ..learning.answer import DEFAULT_TOLERANCE, within_tolerance
from ..learning.estimate import Estimate
from ..learning.geometry import spread_out
from ..learning.integral import integrate
from ..learning.kriging import Kriging
from ..learning.learner import Learner
from .stand_in import StandIn

_MOST_ROUNDS = 6
#: The share of pf that the surrogate may put on the other side of the limit state from its guide.
_MISMATCH = 0.03


class Apprentice:
    """``guide`` knows its own error, which few other surrogates do, and so serves as the yardstick."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self.surrogates = [task.new_surrogate("kriging") for _ in task.problem.system.names]
        self._is_guide = isinstance(self.surrogates[0], Kriging)
        guides = self.surrogates if self._is_guide else [Kriging(task) for _ in self.surrogates]
        self.guide = Learner(task, guides, DEFAULT_TOLERANCE)
        self.stand_in = StandIn(self.surrogates, self.guide.belief)

    def train(self) -> Estimate:
        """Gives the guide's estimate of the true pf."""
        truth = within_tolerance(self.guide)
        self._fit()
        for _ in range(0 if self._is_guide else _MOST_ROUNDS):
            if self.guide.spent or not len(u := self._disputed()):
                break
            self.run(u)
        return truth

    def run(self, u: Array) -> Array | None:
        """Run the true model and learn from it. None if the budget does not allow that."""
        g = self.guide.try_to_run(u)
        self._fit()
        return g

    def probability(self) -> float:
        """The surrogate's own pf, wherever it sees failure, rightly or not."""
        return integrate(self._margin, self.guide.sampler.covering_with(self._margin), 0.01, 200_000, self.guide.rng).pf

    def _margin(self, u: Array) -> Array:
        """An unknown outcome counts as failure."""
        return np.fmax(self._task.problem.system.combine(self.stand_in(u)), -np.inf)

    def _fit(self) -> None:
        if not self._is_guide:
            for column, surrogate in enumerate(self.surrogates):
                surrogate.fit(*self.guide.runs.of_limit_state(column))

    def _disputed(self) -> Array:
        """Likely points on which the surrogate and its guide disagree, or none if there are few such."""
        guide = self.guide
        u, weights = guide.sampler.covering().draw(6000, guide.rng)
        failed = guide.belief.margin(u) <= 0
        odds = weights * (failed != (self._margin(u) <= 0))
        if odds.sum() <= _MISMATCH * (weights @ failed):
            return u[:0]
        count = max(self._task.dimension + 1, min(len(guide.runs) // 3, 20))
        likely = u[np.unique(guide.rng.choice(len(u), 5 * count, p=odds / odds.sum()))]
        return likely[spread_out(likely, count)]
