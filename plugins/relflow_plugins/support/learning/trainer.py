"""Keeps the surrogates in step with the runs of the true model."""

import math
from collections.abc import Sequence

import numpy as np

from relflow import Array, Surrogate, Task

from .belief import Belief
from .geometry import first_design
from .pool import SIGMAS, Pool, Sampler
from .runs import Runs
from .selection import most_telling

_LEAST_DESIGN = 7


class Trainer:
    def __init__(self, task: Task, surrogates: Sequence[Surrogate], batch: int) -> None:
        self.task, self.batch = task, batch
        self.rng = task.rng(1)
        self.runs = Runs(task)
        self.belief = Belief(task, surrogates)
        self.sampler = Sampler(self.belief, self.runs, self.rng)

    @property
    def count(self) -> int:
        """The runs in a round. Once there are many, one more changes too little to be worth a fit of its own."""
        return self.batch * max(1, len(self.runs) // (20 * self.batch))

    def whole_batches(self, count: float) -> int:
        return self.batch * math.ceil(count / self.batch)

    def start(self) -> None:
        """Run a first design, which is smaller if earlier steps have left runs."""
        self.runs.adopt_earlier()
        count = max(max(_LEAST_DESIGN, self.task.dimension + 3) - len(self.runs) // 2, 2)
        design = first_design(self.whole_batches(count), self.task.dimension, self.rng)
        self.run(design[1:] if (np.abs(self.runs.u) < 1e-6).all(axis=1).any() else design)

    def run(self, u: Array) -> Array:
        """Run the true model at ``u``, and learn from it."""
        g = self.evaluate(u)
        self.belief.learn(self.runs)
        return g

    def evaluate(self, u: Array) -> Array:
        """Run the true model, and try again beside any run that is unexpectedly lost."""
        g = self.runs.run(u)
        lost = u[np.isnan(g)]
        self.runs.retry(lost[~self.belief.is_lost(lost, SIGMAS)] if len(lost) else lost, self.rng)
        return g

    def run_any(self, u: Array) -> bool:
        """As ``run``, and says whether there was anything to run."""
        if len(u):
            self.run(u)
        return len(u) > 0

    def run_most_telling(self, pool: Pool, sigmas: float = SIGMAS) -> bool:
        return self.run_any(most_telling(self.belief, pool, sigmas, self.count, self.rng))
