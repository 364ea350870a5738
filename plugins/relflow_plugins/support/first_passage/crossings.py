"""Failure probability against time, from the rate at which clumps of peaks cross the thresholds (He 2007)."""

import math
import operator
from collections.abc import Collection
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import scipy

from relflow import Array

from ..probability.parametric import Value

#: Peaks further apart than this many decay lengths of the correlation add no term to a clump, at any level.
_MEMORY = 8.0


@dataclass(frozen=True)
class Passage:
    #: The probability of starting beyond a threshold.
    initial: float
    #: Outward crossings a second.
    rate: float
    clump_size: float = 1.0

    def pf(self, duration: Value) -> Value:
        if self.initial >= 1:
            return np.ones_like(duration)
        exponent = self.rate * duration / (self.clump_size * (1 - self.initial))
        return -np.expm1(math.log1p(-self.initial) - exponent)


def poisson(levels: Collection[float], omega: float) -> Passage:
    """The baseline: independent crossings at Rice's rate, from a safe start."""
    return Passage(0.0, omega / (2 * math.pi) * sum(math.exp(-u * u / 2) for u in levels))


class Peaks:
    """The peaks of an oscillator's Gaussian response, which cross one or two ``levels`` in clumps."""

    def __init__(self, levels: Collection[float], omega: float, damping: float) -> None:
        self._levels, self._omega, self._damping = list(levels), omega, damping
        self._later = [_later_peaks(u, u, damping, 1.0) for u in levels]
        self._initial = min(sum(math.erfc(u / math.sqrt(2)) / 2 for u in levels), 1.0)

    def clumped(self) -> Passage:
        """With two thresholds a clump also takes in the troughs, half a cycle from its peaks."""
        rates = [self._omega / (2 * math.pi) * math.exp(-u * u / 2) for u in self._levels]
        sizes = [1 + float(later.sum()) for later in self._later]
        clumps = max(map(operator.truediv, rates, sizes))
        if len(self._levels) == 2:
            across = [_later_peaks(u, other, self._damping, 0.5).sum() for u, other in permutations(self._levels)]
            together = sum(rate / (size + more) for rate, size, more in zip(rates, sizes, across, strict=True))
            # A second threshold cannot make failure rarer, though the approximate sums could say so.
            clumps = max(clumps, together)
        return Passage(self._initial, sum(rates), sum(rates) / clumps if clumps else 1.0)

    def by_envelope(self, duration: float) -> float:
        """A second estimate of pf, which takes the heights of successive peaks for a random walk.

        He's formula divides even the first crossing by the size of a clump. With light damping that makes it too low,
        most of all over few cycles, and this estimate shows when.
        """
        u = max(min(self._levels), 0.0)
        sides = sum(math.exp(min(u * u - level * level, 0) / 2) for level in self._levels)
        peaks = sides * self._omega * duration / (2 * math.pi)
        if peaks > 1:
            terms = self._later[0] if len(self._levels) == 1 else _later_peaks(u, u, self._damping / sides, 1.0)
            peaks = _first_in_clump(peaks, terms)
        return Passage(self._initial, math.exp(-u * u / 2)).pf(peaks)


def _first_in_clump(peaks: float, terms: Array) -> float:
    """How many of these peaks count, as they would start a clump."""
    # Spitzer's identity gives the share of high peaks that do, once the start is forgotten.
    share = math.exp(-float((terms / np.arange(1.0, len(terms) + 1)).sum()))
    later = share * (peaks - 1)
    # Early peaks have few forerunners. The surplus is that of the mean of exp(maximum) for a Brownian motion.
    surplus = 1 - (1 + later / 2) * math.erfc(math.sqrt(later) / 2) + math.sqrt(later / math.pi) * math.exp(-later / 4)
    return 1 + later + (1 - share) * surplus


def _later_peaks(u: float, other: float, damping: float, first_lag: float) -> Array:
    """Twice the chance that each later peak is beyond ``other``, given one at ``u``. Lags are in cycles."""
    if min(u, other) <= 0:
        # At the median and below, the series has no last term. Counting no clumps errs on the safe side.
        return np.empty(0)
    decay = 2 * math.pi * damping
    correlation = np.exp(-decay * np.arange(first_lag, _MEMORY / decay + 1))
    terms = 2.0 * scipy.special.ndtr((u * correlation - other) / np.sqrt(1.0 - correlation * correlation))
    return terms[terms >= math.exp(-other * other / 2)]
