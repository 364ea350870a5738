"""Failure probability against time, from the rate at which clumps of peaks cross the thresholds (He 2007)."""

import math
from collections.abc import Collection
from dataclasses import dataclass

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


def clumped(levels: Collection[float], omega: float, damping: float) -> Passage:
    """With two thresholds a clump also takes in the troughs, half a cycle from its peaks."""
    rates = [poisson([u], omega).rate for u in levels]
    sizes = [1 + _later_peaks(u, u, damping, 1.0).sum() for u in levels]
    clumps = max(rate / size for rate, size in zip(rates, sizes, strict=True))
    if len(levels) == 2:
        first, second = levels
        across = _later_peaks(first, second, damping, 0.5).sum(), _later_peaks(second, first, damping, 0.5).sum()
        # A second threshold cannot make failure rarer, though the approximate sums could say so.
        clumps = max(clumps, sum(rate / (size + more) for rate, size, more in zip(rates, sizes, across, strict=True)))
    return Passage(_outside(levels), sum(rates), sum(rates) / clumps if clumps else 1.0)


def by_envelope(levels: Collection[float], omega: float, damping: float, duration: float) -> float:
    """A second estimate of pf, which takes the heights of successive peaks for a random walk.

    He's formula divides even the first crossing by the size of a clump. With light damping that makes it too low,
    most of all over few cycles, and this estimate shows when.
    """
    u = max(min(levels), 0.0)
    sides = sum(math.exp(min(u * u - level * level, 0) / 2) for level in levels)
    peaks = sides * omega * duration / (2 * math.pi)
    clumps = peaks
    if peaks > 1:
        # Spitzer's identity gives the share of high peaks that start a clump, once the start is forgotten.
        terms = _later_peaks(u, u, damping / sides, 1.0)
        share = math.exp(-float(np.sum(terms / np.arange(1, len(terms) + 1))))
        later = share * (peaks - 1)
        # Early peaks have few forerunners. The surplus is that of the mean of exp(maximum) for a Brownian motion.
        surplus = (
            1 - (1 + later / 2) * math.erfc(math.sqrt(later) / 2) + math.sqrt(later / math.pi) * math.exp(-later / 4)
        )
        clumps = 1 + later + (1 - share) * surplus
    return Passage(_outside(levels), math.exp(-u * u / 2)).pf(clumps)


def _outside(levels: Collection[float]) -> float:
    return min(sum(math.erfc(u / math.sqrt(2)) / 2 for u in levels), 1.0)


def _later_peaks(u: float, other: float, damping: float, first_lag: float) -> Array:
    """Twice the chance that each later peak is beyond ``other``, given one at ``u``. Lags are in cycles."""
    if min(u, other) <= 0:
        # At the median and below, the series has no last term. Counting no clumps errs on the safe side.
        return np.empty(0)
    decay = 2 * math.pi * damping
    correlation = np.exp(-decay * np.arange(first_lag, _MEMORY / decay + 1))
    terms = 2 * scipy.special.ndtr((u * correlation - other) / np.sqrt(1 - correlation**2))
    return terms[terms >= math.exp(-other * other / 2)]
