"""Importance sampling in stages. Each has a density fixed before it starts, so each is unbiased by itself."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from relflow import Array, Result

from ..design_points import DesignPoint, describe
from .chunks import Piece, most_rows, pieces
from .densities import Mixture
from .estimate import UNSEEN, Estimate, binomial
from .goal import Goal
from .proposal import Proposal, Shaper, unit_shape
from .record import Record
from .sums import Sums

_FIRST_STAGE = 128
#: A stage that is learnt from is held in memory.
_LARGEST_STAGE, _MOST_NUMBERS = 2**14, 10**7
_MOST_STAGES = 40
#: The target does not end a run before the scouts have had a fair chance.
_FEWEST, _FEWEST_COSTLY = 4096, 256
_ENDLESS = 2**62
_POINTS_SHOWN = 10


@dataclass
class Stage:
    start: int
    size: int
    mixture: Mixture
    sums: Sums = field(default_factory=Sums)
    #: The points and their limit states, until the density has learnt from them.
    held: list[tuple[Array, Array]] = field(default_factory=list)

    def take(self) -> tuple[Array, Array]:
        u, components = map(np.concatenate, zip(*self.held, strict=True))
        self.held = []
        return u, components


class StagedSampling:
    """The sizes of the stages do not depend on the goal, so a longer run begins with the points of a shorter one."""

    def __init__(self, goal: Goal, points: Sequence[DesignPoint] = (), shape: Shaper = unit_shape) -> None:
        self._goal, self._task = goal, goal.task
        self.record, self.proposal = Record(goal), Proposal(goal, points, shape)
        self._stages: list[Stage] = []
        #: Stages before this one aimed at a level short of failure, or missed part of it.
        self._first_sound = 0
        self._open_stage()

    def run(self, fewest: int | None = None) -> "StagedSampling":
        fewest = fewest or (_FEWEST_COSTLY if self._task.costly else _FEWEST)
        while self._goal.room(self.record.drawn) and not (self.record.drawn >= fewest and self._is_done()):
            if (stage := self._stages[-1]).sums.count == stage.size:
                if not self._adapt(stage):
                    break
            else:
                self._draw(stage, self._next_round(stage))
        if self._stages[-1].held:
            self.proposal.remember(*self._stages[-1].take())
        self.record.keep(self.proposal.pool.failures())
        return self

    def extended(self, count: int) -> Estimate:
        """The estimate after ``count`` more samples from the latest density, whatever the goal."""
        self.proposal.frozen = True
        self._open_stage()
        self._draw(self._stages[-1], count)
        return self._estimate()

    def result(self, summary: str) -> Result:
        points = sorted(self.proposal.points, key=lambda point: point.beta)[:_POINTS_SHOWN]
        more = {"design_points": [describe(self._task, point) for point in points]} if points else {}
        if self.proposal.plain:
            summary = "Failure is so likely that plain sampling was used."
        return self.record.result(summary, effective_samples=self._counted().effective, **more)

    def _is_done(self) -> bool:
        return self.record.is_done and self._counted().effective >= 50

    def _adapt(self, stage: Stage) -> bool:
        """Open the next stage. False if the search for failure is given up."""
        was_on_target = self.proposal.on_target
        blind = self.proposal.adapt(*stage.take())
        if blind or not ((was_on_target and self.proposal.on_target) or self.proposal.plain):
            self._first_sound = len(self._stages)
        if len(self._stages) >= _MOST_STAGES:
            self.proposal.frozen = True
            if not self._counted().effective and not self._goal.asked.samples:
                return False
        self._open_stage()
        self.record.update(self._estimate(), self.record.drawn)
        return True

    def _open_stage(self) -> None:
        proposal, drawn = self.proposal, self.record.drawn
        size = max(_FIRST_STAGE, drawn) if proposal.on_target else max(_FIRST_STAGE, 8 * proposal.needed, drawn // 4)
        size = min(size, _LARGEST_STAGE, max(_MOST_NUMBERS // self._task.dimension, _FIRST_STAGE))
        self._stages.append(Stage(drawn, _ENDLESS if proposal.frozen else size, proposal.mixture))

    def _next_round(self, stage: Stage) -> int:
        drawn, estimate = self.record.drawn, self.record.estimate
        missing = self._goal.needed(estimate, drawn) - drawn if estimate else drawn
        count = max(64 if self._task.costly else 1024, drawn // 8, int(min(missing, drawn // 2)))
        return min(count, stage.size - stage.sums.count, 64 * most_rows(self._task), self._goal.room(drawn))

    def _draw(self, stage: Stage, count: int) -> None:
        task, number = self._task, len(self._stages)

        def sample(piece: Piece) -> tuple[Sums, list[tuple[Array, Array]]]:
            u = stage.mixture.draw(task.rng(number, piece.chunk), piece.size)[piece.wanted]
            components = task.components(u)
            values = task.problem.system.combine(components)
            rows = ~(values > 0)
            weights = np.exp(-stage.mixture.log_ratio(u[rows]))
            sums = Sums.of(weights, np.where(values[rows] <= 0, weights, 0), len(u))
            return sums, [] if stage.size == _ENDLESS else [(u, components)]

        start, largest = stage.sums.count, min(most_rows(task), 2**13)
        first = min(1 << (stage.size - 1).bit_length(), largest)
        for sums, held in task.map(sample, pieces(start, start + count, largest, first)):
            stage.sums += sums
            stage.held += held
        self.record.update(self._estimate(), stage.start + stage.sums.count)

    def _counted(self) -> Sums:
        """The first quarter of the run is left out, as its densities were the worst, unless it is all there is."""
        drawn = self._stages[-1].start + self._stages[-1].sums.count
        sound = self._stages[self._first_sound :] if self._has_sound_stage else self._stages
        late = (stage for stage in sound if self.proposal.plain or stage.start + stage.size > drawn / 4)
        return sum((stage.sums for stage in late), Sums())

    @property
    def _has_sound_stage(self) -> bool:
        return sum(stage.sums.count for stage in self._stages[self._first_sound :]) >= _FIRST_STAGE / 2

    def _estimate(self) -> Estimate:
        sums = self._counted()
        if self._stages[-1].mixture.plain_share == 1:
            failed, either = round(sums.known.first), round(sums.either.first)
            return binomial(failed, either - failed, sums.count)
        plain_draws = sum(stage.sums.count * stage.mixture.plain_share for stage in self._stages)
        estimate = sums.estimate(UNSEEN / plain_draws)
        return dataclasses.replace(estimate, doubts=(*estimate.doubts, *self._doubts()))

    def _doubts(self) -> list[str]:
        if self.proposal.searches.unfinished:
            return ["New failure regions were still turning up when the search for them ended. Try subset_simulation."]
        if self._first_sound and not (self._has_sound_stage and self.proposal.on_target):
            return ["The run ended before the sampling density had settled on the failure region. Allow more samples."]
        return []
