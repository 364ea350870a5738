"""One run of subset simulation (Au and Beck 2001), by adaptive conditional sampling (Papaioannou et al. 2015)."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array, Task

from .failures import Failures
from .scores import scores, spreads, surely_failed
from .sums import Sums

_BEST_ACCEPTANCE = 0.44
_FIRST_STRIDE = 0.8


@dataclass(frozen=True)
class Plan:
    level_probability: float
    most_levels: int
    #: The calls that a run may make, for each of its samples a level.
    calls_each: float
    failures_kept: int
    #: A run ends at its first level if this many of the samples there fail.
    enough_failures: float = math.inf


@dataclass(frozen=True)
class Level:
    """Samples, laid out one step of all the chains after another. Chains that stood still share a row."""

    #: By step, variable and chain, so that each variable is contiguous when the model takes it.
    u: Array
    components: Array
    #: For each sample: its row, its score, and the sample of the first level from which it descends.
    rows: Array
    scores: Array
    roots: Array
    chains: int

    def points(self, samples: Array) -> Array:
        step, chain = np.divmod(self.rows[samples], self.chains)
        return self.u[step, :, chain]

    def relative_variance(self, chosen: Array) -> float:
        """Of the share of samples that are ``chosen``, allowing for correlation within each chain."""
        counts = np.bincount(chosen % self.chains)
        return max(float(counts @ counts) / len(chosen) ** 2 - 1 / self.chains, 0.0)


class Run:
    """Goes down level by level until failure is common, the levels or the calls run out, or g is flat."""

    def __init__(self, task: Task, rng: np.random.Generator, size: int, plan: Plan) -> None:
        self._task, self._rng, self._plan, self._allowed = task, rng, plan, size * plan.calls_each
        self._chains = max(1, min(round(size * plan.level_probability), size // 2))
        self._stride, self._threshold = _FIRST_STRIDE, math.inf
        self.size = self.calls = size
        #: The probability of the last level, and the square of its c.o.v. if levels were independent.
        self.reach, self.variance = 1.0, 0.0
        self.acceptances: list[float] = []
        level = self._first_level()
        while len(self.acceptances) + 1 < plan.most_levels and (deeper := self._next_level(level)):
            level = deeper
        self._conclude(level)

    def _first_level(self) -> Level:
        u = self._rng.standard_normal((1, self._task.dimension, self.size))
        components = self._task.components(u[0].T)
        self._scales = spreads(components)
        each = np.arange(self.size)
        return Level(u, components, each, scores(self._task, components, self._scales), each, self.size)

    def _next_level(self, level: Level) -> Level | None:
        stuck = self.acceptances[-1:] == [0]
        enough = self._chains + 1 if self.acceptances else min(self._chains + 1, self._plan.enough_failures)
        if not stuck and np.count_nonzero(level.scores <= 0) >= enough:
            return None
        threshold = _threshold(level.scores, self._chains)
        if stuck and level.scores.min() > threshold:
            # Chains that never moved only look like a plateau. Try the same level again with shorter strides.
            threshold, self._stride = self._threshold, self._stride / 4
        self._threshold = threshold
        inside = np.flatnonzero(level.scores <= threshold)
        steps = int(min(round(self.size / self._chains) - 1, (self._allowed - self.calls) / self._chains))
        if steps < 1 or not len(inside) or level.scores[inside].max() <= 0:
            return None
        self.reach *= len(inside) / len(level.scores)
        self.variance += level.relative_variance(inside)
        self.calls += steps * self._chains
        return self._grow(level, np.resize(self._rng.permutation(inside), self._chains), threshold, steps)

    def _grow(self, level: Level, seeds: Array, threshold: float, steps: int) -> Level:
        """A Markov chain from each seed. Its moves keep the standard normal density, so only the threshold rejects."""
        task, count = self._task, self._chains
        u = np.empty((steps + 1, task.dimension, count))
        components = np.empty((steps + 1, count, level.components.shape[1]))
        u[0], components[0] = level.points(seeds).T, level.components[level.rows[seeds]]
        values, rows = np.empty((steps + 1, count)), np.arange((steps + 1) * count).reshape(-1, count)
        values[0], here, widths, moves = level.scores[seeds], u[0].copy(), _widths(u[0]), 0
        longest_stride = 1 / widths.min()
        for step in range(1, steps + 1):
            strides = np.minimum(self._stride * widths, 1.0)
            proposals = self._rng.standard_normal(out=u[step])
            proposals *= strides
            proposals += np.sqrt(1 - strides**2) * here
            components[step] = task.components(proposals.T)
            values[step] = scores(task, components[step], self._scales)
            moved = values[step] <= threshold
            # Arithmetic is several times quicker than np.where on a random mask.
            rows[step] = np.maximum(rows[step] * moved, rows[step - 1])
            here += (proposals - here) * moved
            moves += (accepted := int(np.count_nonzero(moved)))
            self._tune(accepted / count, step, longest_stride)
        self.acceptances.append(moves / (steps * count))
        order, roots = rows.ravel(), np.tile(level.roots[seeds], steps + 1)
        return Level(u, components.reshape(len(order), -1), order, values.ravel()[order], roots, count)

    def _tune(self, acceptance: float, step: int, longest_stride: float) -> None:
        gain = min(0.2 + self._chains / 20, 1.5) / math.sqrt(step)
        self._stride = min(self._stride * math.exp(gain * (acceptance - _BEST_ACCEPTANCE)), longest_stride)

    def _conclude(self, level: Level) -> None:
        """Credit each failure to its first-level ancestor. Ancestors are independent, so the scatter of their credits
        includes all correlation, within chains and between levels (Chan and Lai 2013)."""
        either = np.flatnonzero(level.scores <= 0)
        known = either[surely_failed(self._task, level.components[level.rows[either]])]
        weight = self.reach * self.size / len(level.scores)
        credit = weight * np.bincount(level.roots[either])
        self.sums = Sums.of(credit, weight * np.bincount(level.roots[known], minlength=len(credit)), self.size)
        self.variance += level.relative_variance(either) if len(either) else 0.0
        kept = self._rng.choice(known, min(len(known), self._plan.failures_kept), replace=False)
        self.failures = Failures(level.points(kept), level.components[level.rows[kept]], np.ones(len(kept)))


def _threshold(values: Array, count: int) -> float:
    """Just under the value that has ``count`` samples below it, which leaves no bias (Bréhier et al. 2016)."""
    if count >= len(values):
        return -math.inf
    value = float(np.partition(values, count)[count])
    on_plateau = np.count_nonzero(values < value) < count / 2 and values.max() > value
    return value if on_plateau else math.nextafter(value, -math.inf)


def _widths(seeds: Array) -> Array:
    """How widely each variable ranges among the seeds, drawn toward 1 by as much as chance could explain."""
    logs = np.log(np.maximum(seeds.std(axis=1, keepdims=True), 1e-12))
    chance = 4 / math.sqrt(seeds.shape[1]) if seeds.shape[1] >= 10 else math.inf
    return np.exp(np.minimum(logs + chance, 0.0))
