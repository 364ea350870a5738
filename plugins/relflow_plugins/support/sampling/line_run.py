"""The loop that line sampling and directional sampling share. They differ only in the lines that they draw."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np
from pydantic import Field

from relflow import Array, BudgetSpent, Result, Task

from .chunks import Piece, most_rows, pieces
from .estimate import Estimate
from .goal import Goal, SamplerOptions
from .record import Record
from .scan import Lines, scan
from .scores import scaled
from .second_opinion import contradicted, understated
from .sums import Sums
from .survey import Survey, survey

_FIRST_CHUNK = 64
_FEWEST, _FEWEST_COSTLY = 512, 32
_FRUITLESS = 4096
#: The roots and the window are not exact, so no interval is narrower than this allows.
_LEAST_COV = 2e-4
_CALLS_FOR_ROOTS = 15
_UNFINISHED = "The survey ended with failure regions still to be explored. Allow more calls, or change method."

#: Gives so many independent lines.
Draw = Callable[[np.random.Generator, int], Lines]


class LineOptions(SamplerOptions):
    spacing: float = Field(
        1.5, ge=0.01, le=3, description="The distance, in standard deviations, between trials of g along each line."
    )


def run_lines(task: Task, options: LineOptions, guided: Callable[[Survey], Draw], noun: str) -> Result:
    """``noun`` is what the method calls one of its lines."""
    found = survey(task)
    record = Record(Goal.of(task, options))
    if found is None:
        return record.result("")
    lines = _LineRun(record, found, guided(found), options.spacing, noun)
    lines.run()
    record.keep(found.failures)
    regions = "one failure region" if len(found.shares) == 1 else f"{len(found.shares)} failure regions"
    guide = f"guided by a survey that found {regions if found.estimate.pf else 'no failure'}"
    result = record.result(f"g was searched along {record.drawn:,} {noun}s, {guide}.")
    if lines.is_contradicted:
        result = contradicted(result, lines.rough, "If g changes sign often, reduce `spacing`; or change method.")
    return result.doubting(_UNFINISHED) if found.unfinished else result


class _LineRun:
    def __init__(self, record: Record, found: Survey, draw: Draw, spacing: float, noun: str) -> None:
        self._record, self._goal, self._task = record, record.goal, record.task
        self._survey, self._draw, self._spacing, self._noun = found, draw, spacing, noun
        self._sums, self._calls_before = Sums(), self._task.calls
        #: The survey's estimate, which checks that of the lines.
        self.rough = found.estimate
        low, high = draw(self._task.rng(), 1).window
        self._nodes = (high - low) / spacing + 2
        self._largest = 1 << max(int(2 * most_rows(self._task) / self._nodes), 1).bit_length() - 1

    @property
    def is_contradicted(self) -> bool:
        estimate, rough = self._record.estimate, self.rough
        if estimate is None:
            return False
        return understated(estimate, rough) or (bool(rough.cov) and not rough.doubts and understated(rough, estimate))

    def run(self) -> None:
        while count := self._next_round():
            todo = list(pieces(self._sums.count, self._sums.count + count, self._largest, _FIRST_CHUNK))
            try:
                # What a line costs is known only afterwards. Under a budget, a race would decide which thread ran out.
                for sums in (
                    self._task.map(self._scan, todo) if self._task.calls_left is None else map(self._scan, todo)
                ):
                    self._sums += sums
            except BudgetSpent:
                return
            finally:
                if self._sums.count > self._record.drawn:
                    self._record.update(self._estimate(), self._sums.count)
            if self.rough is self._survey.estimate and self.is_contradicted:
                self._recheck()

    def _recheck(self) -> None:
        """One sound survey in a few hundred disagrees by chance. More samples cure that, and confirm a real fault."""
        if count := int(min(3 * self._survey.samples, self._goal.calls_left / 2)):
            self.rough = self._survey.extended(count)
            self._calls_before += count
            self._record.update(self._estimate(), self._sums.count)

    def _next_round(self) -> int:
        drawn, estimate = self._sums.count, self._record.estimate
        fewest = _FEWEST_COSTLY if self._task.costly else _FEWEST
        if drawn >= fewest and self._record.is_done and self._sums.effective >= 25:
            return 0
        if drawn >= _FRUITLESS and not (self._sums.effective or self._survey.estimate.pf or self._goal.asked.samples):
            return 0
        each = (self._task.calls - self._calls_before) / drawn if drawn else self._nodes + _CALLS_FOR_ROOTS
        missing = self._goal.needed(estimate, drawn) - drawn if estimate else 0
        count = min(max(fewest // 2, drawn // 8, int(min(missing, drawn))), 64 * self._largest)
        affordable = self._goal.calls_left / (1.25 * each + _CALLS_FOR_ROOTS / 3)
        return int(min(count, self._goal.samples - drawn, affordable))

    def _scan(self, piece: Piece) -> Sums:
        rng = self._task.rng(0, piece.chunk)
        lines, shifts = self._draw(rng, piece.size), rng.random(piece.size)
        wanted = {key: getattr(lines, key)[piece.wanted] for key in ("bases", "directions", "starts", "weights")}
        return Sums.of(*scan(dataclasses.replace(lines, **wanted), self._g, self._spacing, shifts[piece.wanted]))

    def _g(self, u: Array) -> Array:
        return scaled(self._task, self._task.components(u), self._survey.scales)

    def _estimate(self) -> Estimate:
        count = self._sums.count
        # Lines that all agree show no scatter, yet rarer ones may differ: allow for one that is out by its own size.
        least_cov = math.hypot(min(_LEAST_COV, self._goal.cov / 2 or 1), 1 / count)
        return self._sums.estimate(self._survey.estimate.high, least_cov, self._noun)
