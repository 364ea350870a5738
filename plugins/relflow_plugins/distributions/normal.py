"""The normal family."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, Family

from ..support.probability.parametric import Moments, Parametric, Value, positive
from ..support.probability.tails import log_phi


@dataclass(frozen=True)
class Normal(Parametric):
    mu: Value
    sigma: Value

    def from_normal(self, u: Array) -> Array:
        return self.mu + self.sigma * u

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        return log_phi(self.to_normal(x)) - np.log(self.sigma)

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        rng.standard_normal(out=out)
        out *= self.sigma
        out += self.mu

    def moments(self) -> Moments:
        return self.mu, self.sigma, 0.0, 3.0


def normal(mean: Value, std: Value) -> Normal:
    """The normal distribution: dimensions, self-weight, and sums of many small effects."""
    return Normal(mean, positive(std, "std"))


PLUGIN = Family(
    normal,
    {"mean": "The mean.", "std": "The standard deviation."},
    aliases=("gauss", "gaussian", "norm", "n", "正态", "高斯", "常态"),
    vectorized=True,
)
