"""The type I extreme value distribution, of maxima or of minima."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array

from .parametric import Moments, Parametric, Value
from .tails import draw_exponentials, log_exponential, normal_of_log_exponential

PARAMETERS = {"loc": "The mode.", "scale": "The scale, in the variable's unit: 1/α in many textbooks."}
_STD_PER_SCALE = math.pi / math.sqrt(6)
_SKEWNESS = 1.1395470994046486  # 12√6 ζ(3)/π³


@dataclass(frozen=True)
class Gumbel(Parametric):
    """loc + side·scale·ln E, with E unit exponential. ``side`` is −1 for maxima and 1 for minima."""

    loc: Value
    scale: Value
    side: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.loc + self.side * self.scale * log_exponential(self.side * u)

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return self.side * normal_of_log_exponential(self.side * (x - self.loc) / self.scale)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        log_e = self.side * (x - self.loc) / self.scale
        return np.where(np.isinf(x), -np.inf, log_e - np.exp(log_e) - np.log(self.scale))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        draw_exponentials(rng, out)
        np.log(out, out=out)
        out *= self.side * self.scale
        out += self.loc

    def moments(self) -> Moments:
        mean = self.loc - self.side * np.euler_gamma * self.scale
        return mean, self.scale * _STD_PER_SCALE, -self.side * _SKEWNESS, 5.4


def loc_and_scale(mean: Value, std: Value, side: int) -> dict[str, Value]:
    scale = std / _STD_PER_SCALE
    return {"loc": mean + side * np.euler_gamma * scale, "scale": scale}
