"""The first four moments, and a density fitted to them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relflow import Array, InputError, MethodError

#: A spread below this share of the mean is rounding error.
_ROUNDING = 1e-13


class Moments(NamedTuple):
    mean: float
    std: float
    skewness: float
    #: 3 for a normal variable.
    kurtosis: float

    @classmethod
    def from_cumulants(cls, found: Array, unit: float = 1.0) -> "Moments":
        mean, variance, third, fourth = map(float, found)
        if not variance > (_ROUNDING * mean) ** 2:
            raise MethodError("g shows no spread at the points tried. Check the limit state, or use a sampler.")
        return cls(unit * mean, unit * math.sqrt(variance), third / variance**1.5, 3 + fourth / variance**2)

    @classmethod
    def of(cls, sample: Array) -> "Moments":
        unit = unit_of(sample)
        return cls.from_cumulants(cumulants(sample / unit, np.full(len(sample), 1 / len(sample))), unit)

    @property
    def limit(self) -> float:
        """Where g is zero, in standard deviations from its mean."""
        return -self.mean / self.std

    @property
    def powers(self) -> Array:
        """The expectations of the powers 0 to 4 of the standardised variable."""
        return np.array([1.0, 0.0, 1.0, self.skewness, self.kurtosis])


@dataclass(frozen=True)
class Fit:
    pf: float
    #: Of the standardised g.
    density: Callable[[Array], Array]
    details: Mapping[str, Any] = field(default_factory=dict)
    doubts: Sequence[str] = ()


def unit_of(values: Array) -> float:
    """A divisor that keeps fourth powers from overflowing or vanishing."""
    return float(np.abs(values).max()) or 1.0


def cumulants(values: Array, weights: Array) -> Array:
    """The first four, of each row of ``values``."""
    mean = values @ weights
    offsets = values - np.expand_dims(mean, -1)
    squares = offsets * offsets
    variance = squares @ weights
    return np.array([mean, variance, (squares * offsets) @ weights, (squares * squares) @ weights - 3 * variance**2])


def require_possible(skewness: float, kurtosis: float) -> None:
    """Pearson's inequality, which every distribution obeys."""
    if not kurtosis > (least := 1 + skewness * skewness):
        raise InputError(
            f"no distribution has skewness {skewness:.4g} and kurtosis {kurtosis:.4g}: the kurtosis must exceed "
            f"{least:.4g}. It is 3 for a normal variable, so add 3 to an excess kurtosis.",
            ["kurtosis"],
        )
