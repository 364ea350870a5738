"""The triangular family."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from relflow import Array, Family

from ..support.probability.parametric import Moments, Parametric, Value, checked
from ..support.probability.tails import normal_of

_MOST_SKEWNESS = 0.4 * math.sqrt(2)


@dataclass(frozen=True)
class Triangular(Parametric):
    """Each flank is worked from its own foot, in forms that do not cancel when the mode lies on a bound."""

    lower: Value
    mode: Value
    upper: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        below, above = scipy.special.ndtr(u), scipy.special.ndtr(-u)
        lead = above * (self.mode - self.lower) - below * (self.upper - self.mode)
        rising = (lead > 0) | (self.mode == self.upper)
        foot, share = np.where(rising, self.lower, self.upper), np.where(rising, below, above)
        flank = np.abs(self.mode - foot)
        climbed = np.sqrt(share * (self.upper - self.lower) / flank)
        return np.where(climbed < 0.5, foot + (self.mode - foot) * climbed, self.mode - lead / (1 + climbed))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        x = np.clip(x, self.lower, self.upper)
        rising, foot, climbed = self._flank(x)
        width = self.upper - self.lower
        outer = climbed * np.abs(x - foot) / width
        inner = (
            np.abs(np.where(rising, self.upper, self.lower) - self.mode) + np.abs(self.mode - x) * (1 + climbed)
        ) / width
        return np.where(rising, 1, -1) * normal_of(outer, inner)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        outside = (x < self.lower) | (x > self.upper)
        return np.where(outside, -np.inf, np.log(2 * self._flank(x)[2] / (self.upper - self.lower)))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        out[...] = rng.triangular(self.lower, self.mode, self.upper, out.shape)

    def moments(self) -> Moments:
        mean = (self.lower + self.mode + self.upper) / 3
        offsets = np.array([self.lower, self.mode, self.upper]) - mean
        std = np.sqrt(offsets @ offsets / 12)
        return mean, std, np.sum((offsets / std) ** 3) / 30, 2.4

    def _flank(self, x: Array) -> tuple[Array, Array, Array]:
        rising: Array = (x < self.mode) | (self.mode == self.upper)
        foot: Any = np.where(rising, self.lower, self.upper)
        return rising, foot, (x - foot) / (self.mode - foot)


def triangular(lower: Value, mode: Value, upper: Value) -> Triangular:
    """A least, a most likely and a greatest value, joined by straight lines."""
    upper = checked(upper, upper > lower, "upper", "be greater than lower")
    return Triangular(lower, checked(mode, (lower <= mode) & (mode <= upper), "mode", "lie from lower to upper"), upper)


def from_moments(mean: Value, std: Value, skewness: Value = 0.0) -> dict[str, Value]:
    """The three corners are the roots of a cubic, found by its trigonometric solution."""
    skewness = checked(skewness, abs(skewness) <= _MOST_SKEWNESS + 1e-12, "skewness", "lie between −0.5656 and 0.5656")
    angle = np.arcsin(np.clip(skewness / _MOST_SKEWNESS, -1, 1)) / 3
    lower, mode, upper = (mean - math.sqrt(8) * std * np.sin(angle + turn * 2 * math.pi / 3) for turn in (1, 0, -1))
    return {"lower": lower, "mode": np.clip(mode, lower, upper), "upper": upper}


PLUGIN = Family(
    triangular,
    {
        "lower": "The least value.",
        "mode": "The most likely value.",
        "upper": "The greatest value.",
        "skewness": "With moments: the skewness; 0 by default.",
    },
    from_moments=from_moments,
    aliases=("triangle", "triang", "三角", "三角形"),
    vectorized=True,
)
