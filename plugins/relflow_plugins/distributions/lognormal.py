"""The lognormal family."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, Family

from ..support.probability.parametric import Moments, Parametric, Value, excess, positive
from ..support.probability.tails import log_phi


@dataclass(frozen=True)
class Lognormal(Parametric):
    mu_log: Value
    sigma_log: Value
    loc: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.loc + np.exp(self.mu_log + self.sigma_log * u)

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return (np.log(np.maximum(x - self.loc, 0)) - self.mu_log) / self.sigma_log

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        return np.where(x <= self.loc, -np.inf, log_phi(self.to_normal(x)) - np.log((x - self.loc) * self.sigma_log))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        rng.standard_normal(out=out)
        out *= self.sigma_log
        out += self.mu_log
        np.exp(out, out=out)
        if np.count_nonzero(self.loc):
            out += self.loc

    def moments(self) -> Moments:
        above, cov = np.exp(self.mu_log + self.sigma_log**2 / 2), np.sqrt(np.expm1(self.sigma_log**2))
        w = 1 + cov**2
        return self.loc + above, above * cov, (w + 2) * cov, w**4 + 2 * w**3 + 3 * w**2 - 3


def lognormal(mu_log: Value, sigma_log: Value, loc: Value = 0.0) -> Lognormal:
    """A variable whose logarithm is normal: strengths, stiffnesses, and products of many small effects."""
    return Lognormal(mu_log, positive(sigma_log, "sigma_log"), loc)


def from_moments(mean: Value, std: Value, loc: Value = 0.0) -> dict[str, Value]:
    above = excess(mean, loc)
    variance = np.log1p(np.square(std / above))
    return {"mu_log": np.log(above) - variance / 2, "sigma_log": np.sqrt(variance), "loc": loc}


PLUGIN = Family(
    lognormal,
    {
        "mu_log": "The mean of the natural logarithm.",
        "sigma_log": "The standard deviation of the natural logarithm.",
        "loc": "The lower bound; 0 by default.",
    },
    from_moments=from_moments,
    aliases=("lognorm", "logn", "ln", "对数正态"),
    vectorized=True,
)
