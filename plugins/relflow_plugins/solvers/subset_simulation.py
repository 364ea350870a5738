"""Subset simulation: independent runs, sized to the target or the budget, and pooled."""

import dataclasses
import math

from pydantic import Field

from relflow import Result, Solver, Task

from ..support.sampling.estimate import UNSEEN, Estimate
from ..support.sampling.goal import Goal, SamplerOptions
from ..support.sampling.levels import Plan, Run
from ..support.sampling.record import Record
from ..support.sampling.second_opinion import contradicted, look_around, understated
from ..support.sampling.sums import Sums

_PILOT, _COSTLY_PILOT, _SMALLEST_PILOT = 2000, 300, 100
#: Samples a level times the squared c.o.v. Even two levels reach this, so a smaller first run could never suffice.
_LEAST_VARIANCE = 16
#: A run holds a level in memory, so its size is bounded; more samples mean more runs.
_MOST_NUMBERS, _LARGEST_RUN = 2**20, 2**15
#: Runs of this size lose nothing by being small, so larger ones are halved to give threads a share each.
_AMPLE_RUN = 4000
_RUNS_A_ROUND = 16
_STUCK = 0.1
#: A first level with this many failures has met every region that matters, and needs no second opinion.
_PLAINLY_SEEN = 100
#: From this pf up, no ladder beats plain sampling. Calls times the squared c.o.v. is then 29 for one level, and over
#: 30 for the best choice of two, since the samples of a chain are correlated.
_COMMON = 1 / 30
#: Levels this improbable that show no failure end the search for one.
_HOPELESS = 1e-7


class SubsetOptions(SamplerOptions):
    samples: int | None = Field(
        None, ge=2, le=10**10, description="The samples at each level; beside `target_cov`, the most at each level."
    )
    level_probability: float = Field(0.1, ge=0.01, le=0.5, description="The share of each level that seeds the next.")
    max_levels: int = Field(30, ge=1, le=300, description="The most levels in one run.")


def subset_simulation(task: Task, options: SubsetOptions) -> Result:
    """Reaches a rare failure through a ladder of likelier events, by Markov chains. It suits many variables."""
    runs = _Runs(Record(Goal.of(task, options)), options)
    rough = None
    while sizes := runs.next_sizes():
        first = not runs.count
        runs.add(sizes)
        if first and runs.record.estimate and runs.record.estimate.pf * sum(sizes) < _PLAINLY_SEEN:
            count = int(min(sizes[0], _PILOT, runs.goal.calls_left / 10))
            rough = look_around(runs.goal, runs.record.failures, runs.record.estimate.pf, count)
    result = runs.record.result(runs.summary(), levels=runs.levels, runs=runs.count)
    if rough and runs.record.estimate and understated(runs.record.estimate, rough):
        return contradicted(result, rough, "Use importance_sampling or cross_entropy.")
    return result


class _Runs:
    def __init__(self, record: Record, options: SubsetOptions) -> None:
        self.record, self.goal, self._task, self._options = record, record.goal, record.task, options
        width = self._task.dimension + len(self._task.problem.system.names)
        self._largest = min(max(_MOST_NUMBERS // width, _AMPLE_RUN), _LARGEST_RUN)
        self._sums = Sums()
        self.count = self.levels = self._smallest = 0
        self._calls_each, self._reach, self._variance, self._stuck = 1.0, 1.0, 0.0, 0

    def next_sizes(self) -> list[int]:
        """The samples a level for each run of the next round."""
        total = self._later_round() if self.count else self._first_round()
        count = min(math.ceil(total / self._largest), _RUNS_A_ROUND)
        count += count % 2 if total >= 2 * _AMPLE_RUN else 0
        total = min(total, count * self._largest)
        return [(total + index) // count for index in range(count)]

    def _first_round(self) -> int:
        if not self.goal.cov:
            # Under a budget it is wise to learn from one run what a sample costs.
            limit = math.inf if self._task.calls_left is None else min(self._largest, self.goal.calls_left / 2)
            return int(min(self.goal.samples, limit))
        cheap = min(max(_LEAST_VARIANCE / self.goal.cov**2, _PILOT), 2 * _AMPLE_RUN)
        pilot = min(_COSTLY_PILOT if self._task.costly else cheap, max(self.goal.calls_left / 40, _SMALLEST_PILOT))
        return int(min(pilot, self.goal.samples, self._largest, self.goal.calls_left / 2))

    def _later_round(self) -> int:
        estimate, drawn = self.record.estimate, self.record.drawn
        room = self.goal.room(drawn, self._calls_each)
        if estimate is None or self.record.is_done or room < min(self._smallest, self.goal.samples - drawn):
            return 0
        if not self.goal.cov:
            return room
        if not estimate.pf:
            return 0 if self._reach < _HOPELESS else min(room, drawn)
        # A rough c.o.v. may overstate the need, so grow by steps, unless the target is beyond the budget anyway.
        wanted = max(1.1 * self.goal.needed(estimate, drawn) - drawn, drawn / 4, self._smallest)
        return int(min(room, wanted, 4 * drawn if wanted < 2 * room else room))

    def add(self, sizes: list[int]) -> None:
        calls_each = self.goal.calls_left / sum(sizes)
        kept = math.ceil(self.record.room_for_failures / len(sizes))
        plan = Plan(self._options.level_probability, self._options.max_levels, calls_each, kept, self._enough(sizes[0]))

        def run(job: tuple[int, int]) -> Run:
            return Run(self._task, self._task.rng(job[0]), job[1], plan)

        self._smallest = self._smallest or max(sizes[0] // 2, 1)
        for done in self._task.map(run, enumerate(sizes, self.count)):
            self._pool(done)
        self.record.update(self._estimate(), self._sums.count)

    def _enough(self, size: int) -> float:
        """The failures at a first level that make a second a waste of calls. `samples` asks for the whole ladder."""
        if not self.goal.cov or self._options.samples:
            return math.inf
        if self.record.estimate is None:
            return max(_COMMON * size, _PLAINLY_SEEN)
        # Were each run to decide from its own count, the bias of that choice would add up over the runs.
        return 0 if self.record.estimate.pf >= _COMMON else math.inf

    def _pool(self, run: Run) -> None:
        self.count += 1
        self._sums += run.sums
        self._variance += run.size**2 * run.variance
        self._stuck += run.size * (min(run.acceptances, default=1.0) < _STUCK)
        self._calls_each, self._reach = run.calls / run.size, min(self._reach, run.reach)
        self.levels = len(run.acceptances) + 1
        self.record.keep(run.failures)

    def _estimate(self) -> Estimate:
        count = self._sums.count
        # Few surviving ancestors understate the error, but it cannot be less than that of independent levels.
        least_cov = math.sqrt(self._variance + 1) / count
        estimate = self._sums.estimate(UNSEEN / count, least_cov, "ancestral sample")
        if estimate.pf == 1:
            estimate = dataclasses.replace(estimate, low=min(estimate.low, max(1 - UNSEEN / count, 0.0)))
        if self._stuck < count / 4:
            return estimate
        doubt = "The Markov chains hardly moved at some level, so they may not have explored it. Try cross_entropy."
        return dataclasses.replace(estimate, doubts=(*estimate.doubts, doubt))

    def summary(self) -> str:
        runs = "one run" if self.count == 1 else f"{self.count} independent runs"
        levels = "one level" if self.levels == 1 else f"{self.levels} levels"
        return f"Subset simulation with {levels} of {self._sums.count:,} samples, in {runs}."


PLUGIN = Solver(subset_simulation, SubsetOptions, handles_nan=True)
