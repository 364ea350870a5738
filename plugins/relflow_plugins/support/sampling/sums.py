"""The mean of independent contributions to pf, kept as a few running sums."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from relflow import Array

from .estimate import Estimate, nothing_seen, skewed

_FEWEST_EFFECTIVE = 10
_LARGEST_SHARE = 0.2


@dataclass(frozen=True)
class Powers:
    """Sums of powers of the contributions, each divided by the largest so that none underflows."""

    largest: float = 0.0
    first: float = 0.0
    second: float = 0.0
    fourth: float = 0.0

    @classmethod
    def of(cls, values: Array) -> "Powers":
        if not values.any():
            return cls()
        largest = float(np.abs(values).max())
        scaled = values / largest
        squares = scaled**2
        return cls(largest, float(scaled.sum()), float(squares.sum()), float((squares**2).sum()))

    def __add__(self, other: "Powers") -> "Powers":
        big, small = (self, other) if self.largest >= other.largest else (other, self)
        ratio = small.largest / big.largest if big.largest else 0.0
        first, second = big.first + small.first * ratio, big.second + small.second * ratio**2
        return Powers(big.largest, first, second, big.fourth + small.fourth * ratio**4)

    def estimate(self, count: int, least_cov: float, known: Estimate | None = None) -> Estimate:
        if self.first <= 0:
            return nothing_seen(1.0)
        variance = (self.second / self.first**2 * count - 1) / (count - 1) if count > 1 else 1.0
        # Satterthwaite's rule: a variance that rests on a few large terms has few degrees of freedom.
        freedom = min(count - 1, 2 * self.second**2 / self.fourth)
        return skewed(self.largest * self.first / count, math.sqrt(max(variance, least_cov**2)), freedom, known)


@dataclass(frozen=True)
class Sums:
    """``either`` counts unknown outcomes as failures, and ``known`` counts them as safe."""

    count: int = 0
    either: Powers = Powers()
    known: Powers = Powers()

    @classmethod
    def of(cls, either: Array, known: Array, count: int | None = None) -> "Sums":
        """Given ``count``, contributions of zero may be left out."""
        powers = Powers.of(either)
        same = np.array_equal(either, known)
        return cls(len(either) if count is None else count, powers, powers if same else Powers.of(known))

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(self.count + other.count, self.either + other.either, self.known + other.known)

    @property
    def effective(self) -> float:
        """The number of equal contributions that would be as informative."""
        return self.either.first**2 / self.either.second if self.either.first > 0 else 0.0

    def estimate(self, unseen: float, least_cov: float = 0.0, what: str = "sample") -> Estimate:
        """``unseen`` is the upper bound should nothing have failed. ``what`` names one contribution, for messages."""
        if self.either.first <= 0:
            return nothing_seen(unseen)
        known = None if self.known == self.either else self.known.estimate(self.count, least_cov)
        estimate = self.either.estimate(self.count, least_cov, known)
        # One or two contributions say next to nothing about those that were missed.
        high = max(estimate.high, min(unseen, 1.0)) if self.effective < 3 else estimate.high
        return dataclasses.replace(estimate, high=high, doubts=self._doubts(what))

    def _doubts(self, what: str) -> tuple[str, ...]:
        cure = "so even the interval may be off. Allow more samples or calls, or compare with another method."
        if self.effective < _FEWEST_EFFECTIVE:
            return (f"The estimate rests on about {self.effective:.2g} effective {what}s, {cure}",)
        if 1 / self.either.first > _LARGEST_SHARE:
            return (f"One {what} carries {100 / self.either.first:.0f} % of the estimate, {cure}",)
        return ()
