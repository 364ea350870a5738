"""The exponential family."""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, Family

from ..support.probability.parametric import Moments, Parametric, Value, checked, positive


@dataclass(frozen=True)
class Exponential(Parametric):
    rate: Value
    loc: Value

    def from_normal(self, u: Array) -> Array:
        return self.loc - scipy.special.log_ndtr(-u) / self.rate

    def to_normal(self, x: Array) -> Array:
        return -scipy.special.ndtri_exp(-self.rate * np.maximum(x - self.loc, 0))

    def log_pdf(self, x: Array) -> Array:
        return np.where(x < self.loc, -np.inf, np.log(self.rate) - self.rate * (x - self.loc))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        rng.standard_exponential(out=out)
        out /= self.rate
        out += self.loc

    def moments(self) -> Moments:
        return self.loc + 1 / self.rate, 1 / self.rate, 2.0, 9.0


def exponential(rate: Value, loc: Value = 0.0) -> Exponential:
    """Waiting times and excesses over a threshold. Give the mean alone, or with a std to shift it from zero."""
    return Exponential(positive(rate, "rate"), loc)


def from_moments(mean: Value, std: Value = None) -> dict[str, Value]:
    if std is None:
        std = checked(mean, mean > 0, "mean", "be greater than zero when no std is given")
    return {"rate": 1 / std, "loc": mean - std}


PLUGIN = Family(
    exponential,
    {"rate": "One over the standard deviation.", "loc": "The lower bound; 0 by default."},
    from_moments=from_moments,
    aliases=("exp", "expon", "shifted_exponential", "指数"),
    vectorized=True,
)
