"""The points of all stages so far that lie nearest to failure, weighted as one sample (Cornuet et al. 2012)."""

import math

import numpy as np

from relflow import Array, Task

from .densities import Mixture
from .failures import Failures, capacity, effective_count
from .scores import surely_failed

_MOST_NUMBERS = 8_000_000


class Pool:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._stages: list[tuple[int, Mixture]] = []
        self._most = max(min(4000 + 40 * task.dimension, _MOST_NUMBERS // task.dimension), 200)
        self.u = np.empty((0, task.dimension))
        self.scores = np.empty(0)
        self._components = np.empty((0, len(task.problem.system.names)))
        #: The logarithm of each point's ratio to the standard normal density, summed over all draws.
        self._log_ratios = np.empty(0)
        #: Points that score above this are dropped.
        self.threshold = math.inf

    @property
    def is_full(self) -> bool:
        return int(np.count_nonzero(self.scores <= 0)) >= self._most

    @property
    def weights(self) -> Array:
        """They sum to an estimate of the probability of a score up to ``threshold``."""
        return np.exp(-self._log_ratios)

    def add(self, mixture: Mixture, u: Array, components: Array, scores: Array) -> None:
        """All the points of one stage."""
        room = self._most - np.count_nonzero(self.scores <= 0)
        # What fits is cut off by order of drawing, never by score, so that the pool stays a fair sample.
        count = int(np.searchsorted(np.cumsum(scores <= 0), room)) + 1
        new = np.flatnonzero(scores[:count] <= self.threshold)
        if room <= 0:
            return
        self._stages.append((count := min(count, len(u)), mixture))
        old = np.logaddexp(self._log_ratios, math.log(count) + mixture.log_ratio(self.u))
        fresh = np.logaddexp.reduce([math.log(size) + each.log_ratio(u[new]) for size, each in self._stages])
        self._log_ratios = np.concatenate([old, fresh])
        self.u, self.scores = np.concatenate([self.u, u[new]]), np.concatenate([self.scores, scores[new]])
        self._components = np.concatenate([self._components, components[new]])

    def descend(self, needed: float, insist: bool) -> bool:
        """Lower the threshold, not past zero, as far as leaves ``needed`` effective points; False if none is left.

        If it cannot be lowered so, ``insist`` takes the lower threshold that leaves the most.
        """
        levels, counts = self._candidates()
        enough = np.flatnonzero(counts >= needed)
        if len(enough) or (insist and len(levels)):
            self.keep_up_to(levels[enough[0] if len(enough) else np.argmax(counts)])
            return True
        if len(self.scores) > 2 * self._most:
            self.keep_up_to(max(np.partition(self.scores, self._most)[self._most], 0.0), below=True)
        return False

    def _candidates(self) -> tuple[Array, Array]:
        """Each threshold that would drop some point, or zero, and the effective number of points it leaves."""
        order = np.argsort(self.scores, kind="stable")
        levels, logs = np.maximum(self.scores[order], 0), -self._log_ratios[order]
        counts = np.exp(2 * np.logaddexp.accumulate(logs) - np.logaddexp.accumulate(2 * logs))
        last_of_tie = np.append(levels[:-1] < levels[1:], levels[-1:] == 0)
        return levels[last_of_tie], counts[last_of_tie]

    def keep_up_to(self, threshold: float, below: bool = False) -> None:
        self.threshold = math.nextafter(threshold, 0) if below else float(threshold)
        rows = self.scores <= self.threshold
        self.u, self.scores = self.u[rows], self.scores[rows]
        self._components, self._log_ratios = self._components[rows], self._log_ratios[rows]

    def effective_failures(self) -> float:
        return effective_count(self.weights[self.scores <= 0])

    def failures(self) -> Failures:
        """The latest first, for they are the most typical."""
        rows = np.flatnonzero(surely_failed(self._task, self._components))[::-1]
        rows = rows[:: math.ceil(len(rows) / capacity(self._task)) or 1]
        return Failures(self.u[rows], self._components[rows], self.weights[rows])
