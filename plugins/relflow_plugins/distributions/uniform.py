"""The uniform family."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, Family

from ..support.probability.parametric import Moments, Parametric, Value, checked
from ..support.probability.tails import normal_of


@dataclass(frozen=True)
class Uniform(Parametric):
    lower: Value
    upper: Value

    def from_normal(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * scipy.special.ndtr(-np.abs(u))
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    def to_normal(self, x: Array) -> Array:
        x, width = np.clip(x, self.lower, self.upper), self.upper - self.lower
        return normal_of((x - self.lower) / width, (self.upper - x) / width)

    def log_pdf(self, x: Array) -> Array:
        nearest = np.clip(x, self.lower, self.upper)
        return np.where(nearest == x, 0, -np.inf) + 0 * nearest - np.log(self.upper - self.lower)

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        rng.random(out=out)
        out *= self.upper - self.lower
        out += self.lower

    def moments(self) -> Moments:
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / math.sqrt(12), 0.0, 1.8


def uniform(lower: Value, upper: Value) -> Uniform:
    """Every value between two bounds is equally likely."""
    return Uniform(lower, checked(upper, upper > lower, "upper", "be greater than lower"))


def from_moments(mean: Value, std: Value) -> dict[str, Value]:
    return {"lower": mean - math.sqrt(3) * std, "upper": mean + math.sqrt(3) * std}


PLUGIN = Family(
    uniform,
    {"lower": "The least value.", "upper": "The greatest value."},
    from_moments=from_moments,
    aliases=("rectangular", "unif", "u", "均匀"),
    vectorized=True,
)
