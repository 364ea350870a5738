"""Finds where a costly function, which may be noisy, infinite or undefined in places, crosses zero."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

_MOST_TRIALS = 60
_MOST_OUTWARD = 14
_GROWTH = 4.0
#: A move that closes less than this part of the gap is far too short for the units, and the next may be a leap.
_SLIGHT, _LEAP = 1e-4, 100.0


class Trial(NamedTuple):
    value: float
    #: β less its target: NaN where there is no answer, infinite where a sampler saw no failure or nothing else.
    gap: float
    close: bool


def _hopeless(first: Trial, here: Trial, ahead: Trial) -> bool:
    """Whether β has levelled off short of the target, or is running away from it."""
    levelled = abs(ahead.gap - here.gap) < 1e-3 * min(abs(here.gap - first.gap), abs(ahead.gap))
    return levelled or abs(first.gap) + 2 < abs(here.gap) < abs(ahead.gap)


class Search:
    """Secant steps outward until the sign changes, then false position in Illinois' form."""

    def __init__(self, attempt: Callable[[float], Trial], low: float, high: float) -> None:
        self._attempt, self._limits = attempt, (low, high)
        self.trials: list[Trial] = []

    def run(self, start: float, step: float, slope: float | None = None) -> Trial | None:
        """A close trial, or else the better side of a jump across zero. None if no crossing was found."""
        first = self._try(start)
        if slope and math.isfinite(first.gap):
            step = -first.gap / slope
        elif not first.close and abs(self._try(start + step).gap) > abs(first.gap) and not self._bracket():
            step = -step
        for direction in (step, -step):
            if not self._done():
                self._outward(first, direction)
        if (bracket := self._bracket()) and not self.trials[-1].close:
            return self._narrow(*bracket)
        return self.trials[-1] if self.trials[-1].close else None

    def _try(self, value: float) -> Trial:
        value = min(max(value, self._limits[0]), self._limits[1])
        known = next((trial for trial in self.trials if trial.value == value), None)
        if known is None:
            self.trials.append(known := self._attempt(value))
        return known

    def _done(self) -> bool:
        return self.trials[-1].close or self._bracket() is not None

    def _bracket(self) -> tuple[Trial, Trial] | None:
        defined = sorted(trial for trial in self.trials if not math.isnan(trial.gap))
        pairs = [(a, b) for a, b in itertools.pairwise(defined) if (a.gap < 0) != (b.gap < 0)]
        return min(pairs, key=lambda pair: abs(pair[0].value - self.trials[0].value), default=None)

    def _outward(self, here: Trial, step: float) -> None:
        wall = math.inf  # the distance to the nearest value ahead that gave no answer
        for _ in range(_MOST_OUTWARD):
            ahead = self._try(here.value + math.copysign(min(abs(step), wall / 2), step))
            moved = ahead.value - here.value
            if self._done() or not moved:
                return
            if math.isnan(ahead.gap) and not math.isnan(here.gap):
                wall = abs(moved)
                continue
            # β may peak above the target between two trials that both fall short of it.
            if abs(ahead.gap) > abs(here.gap) and here is not self.trials[0] and self._climb(here):
                return
            if _hopeless(self.trials[0], here, ahead):
                return
            gain = (here.gap - ahead.gap) / ahead.gap
            most = _LEAP if abs(ahead.gap - self.trials[0].gap) < _SLIGHT * abs(ahead.gap) else _GROWTH
            step = moved * (min(1 / gain, most) if 0 < gain < math.inf else _GROWTH)
            here, wall = ahead, wall - abs(moved)

    def _climb(self, best: Trial) -> bool:
        """Look on either side of a trial that is nearer the target than both its neighbours."""
        for _ in range(6):
            below = [trial for trial in self.trials if trial.value < best.value]
            above = [trial for trial in self.trials if trial.value > best.value]
            if not below or not above or not abs(best.gap) < min(abs(max(below).gap), abs(min(above).gap)):
                return False
            farther = max(max(below), min(above), key=lambda trial: abs(trial.value - best.value))
            best = min(best, self._try(0.6 * best.value + 0.4 * farther.value), key=lambda trial: abs(trial.gap))
            if self._done():
                return True
        return False

    def _narrow(self, kept: Trial, last: Trial) -> Trial:
        weight, width = 1.0, abs(kept.value - last.value)
        for _ in range(_MOST_TRIALS):
            share = last.gap / (last.gap - weight * kept.gap) if math.isfinite(last.gap - kept.gap) else 0.5
            trial = self._try(last.value + share * (kept.value - last.value))
            if trial.close:
                return trial
            if math.isnan(trial.gap):
                break
            kept, weight = (last, 1.0) if (trial.gap < 0) != (last.gap < 0) else (kept, weight / 2)
            last = trial
            if abs(kept.value - last.value) <= 1e-7 * min(width, abs(last.value) or width):
                break
        return max(kept, last, key=lambda trial: trial.gap)
