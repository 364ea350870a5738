"""Crude Monte Carlo, and its Latin hypercube and Sobol' variants."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from relflow import Array, Result, Solver, Task

from ..support.sampling.chunks import Piece, most_rows, pieces
from ..support.sampling.designs import LatinHypercube, Sobol
from ..support.sampling.estimate import Estimate, binomial, skewed
from ..support.sampling.failures import Failures
from ..support.sampling.goal import Goal, SamplerOptions
from ..support.sampling.record import Record

_CHEAP_CALLS = 20_000_000
_FIRST_ROUND, _FIRST_COSTLY_ROUND = 1024, 64
_CHUNKS_A_ROUND = 256
_REPLICATES = 16
#: With fewer failures or survivals than this, the scatter of the replicates says too little.
_FEWEST_FOR_REPLICATES = 50


class MonteCarloOptions(SamplerOptions):
    design: Literal["random", "latin_hypercube", "sobol"] = Field(
        "random", description="How the points are spread. The even designs take their error from 16 replicates."
    )


def monte_carlo(task: Task, options: MonteCarloOptions) -> Result:
    """Counts failures among random samples. It assumes nothing about g, and takes 100/pf calls for a 10 % c.o.v."""
    record = Record(Goal.of(task, options, _CHEAP_CALLS))
    counter = _Independent(record) if options.design == "random" else _Replicated(record, options.design)
    while not record.is_done and (count := _next_round(record)):
        stop = record.drawn + count
        record.update(counter.extend(record.drawn, stop), stop)
    return record.result(f"{counter.failures:,} of {record.drawn:,} samples failed.")


def _next_round(record: Record) -> int:
    """The target is checked only between rounds, which are long so that a lucky streak seldom ends the run."""
    task, drawn = record.task, record.drawn
    # Short rounds save costly runs only if a target may end them early. Otherwise they just leave workers idle.
    least = _FIRST_COSTLY_ROUND if task.costly and record.goal.cov else _FIRST_ROUND
    missing = record.goal.needed(record.estimate, drawn) - drawn if record.estimate else 0
    count = max(least, drawn // 16, int(min(missing, drawn // 2 if task.costly else drawn)))
    largest = most_rows(task)
    # Ending on a chunk's edge saves drawing that chunk twice.
    count += -(drawn + count) % (largest if count >= largest else least)
    return min(count, _CHUNKS_A_ROUND * largest, record.goal.room(drawn))


def _outcomes(task: Task, components: Array) -> tuple[Array, Array]:
    values = task.problem.system.combine(components)
    return values <= 0, np.isnan(values)


def _first_failures(points: Array, components: Array, failed: Array, most: int, physical: bool) -> Failures:
    rows = np.flatnonzero(failed)[:most]
    return Failures(points[rows], components[rows], np.ones(len(rows)), physical)


class _Independent:
    def __init__(self, record: Record) -> None:
        self._record, self._task = record, record.task
        self.failures = self._unknown = 0

    def extend(self, start: int, stop: int) -> Estimate:
        for failed, unknown, kept in self._task.map(self._count, pieces(start, stop, most_rows(self._task))):
            self.failures += failed
            self._unknown += unknown
            self._record.keep(*kept)
        return binomial(self.failures, self._unknown, stop)

    def _count(self, piece: Piece) -> tuple[int, int, list[Failures]]:
        task, rng = self._task, self._task.rng(piece.chunk)
        if task.stand_in:
            points = rng.standard_normal((piece.size, task.dimension))[piece.wanted]
            components = task.components(points)
        else:
            points = task.transform.sample(rng, piece.size)[piece.wanted]
            components = task.components_at(points)
        failed, unknown = _outcomes(task, components)
        room = self._record.room_for_failures
        kept = [_first_failures(points, components, failed, room, not task.stand_in)] if room else []
        return int(np.count_nonzero(failed)), int(np.count_nonzero(unknown)), kept


class _Replicated:
    """Point number i belongs to replicate i modulo 16."""

    def __init__(self, record: Record, design: str) -> None:
        self._record, self._task = record, record.task
        kind = Sobol if design == "sobol" else LatinHypercube
        self._designs = [kind(self._task.dimension, self._task.rng(index)) for index in range(_REPLICATES)]
        self._sizes, self._failed, self._unknown = np.zeros((3, _REPLICATES), dtype=np.int64)

    @property
    def failures(self) -> int:
        return int(self._failed.sum())

    def extend(self, start: int, stop: int) -> Estimate:
        rows = most_rows(self._task)
        for first in range(start, stop, rows):
            self._count(np.arange(first, min(first + rows, stop)) % _REPLICATES)
        if not self._unknown.any():
            return self._estimate(self._failed)
        known, either = self._estimate(self._failed), self._estimate(self._failed + self._unknown)
        return Estimate(either.pf, either.cov, min(known.low, either.low), either.high, either.pf - known.pf)

    def _count(self, owners: Array) -> None:
        sizes = np.bincount(owners, minlength=_REPLICATES)
        u = np.empty((len(owners), self._task.dimension))
        for index, design in enumerate(self._designs):
            u[owners == index] = design.take(sizes[index])
        components = self._task.components(u)
        failed, unknown = _outcomes(self._task, components)
        self._sizes += sizes
        self._failed += np.bincount(owners[failed], minlength=_REPLICATES)
        self._unknown += np.bincount(owners[unknown], minlength=_REPLICATES)
        self._record.keep(_first_failures(u, components, failed, self._record.room_for_failures, False))

    def _estimate(self, counts: Array) -> Estimate:
        total, size = int(counts.sum()), int(self._sizes.sum())
        if min(total, size - total) < _FEWEST_FOR_REPLICATES:
            return binomial(total, 0, size)
        # Counts are whole numbers, so replicates can agree exactly and all be off: hence the 2.
        variance = _REPLICATES * np.var(counts - self._sizes * (total / size), ddof=1) + 2
        return skewed(total / size, math.sqrt(variance) / total, _REPLICATES - 1)


PLUGIN = Solver(monte_carlo, MonteCarloOptions, handles_nan=True)
