"""The gamma family."""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, Family

from ..support.probability.by_tails import ByTails
from ..support.probability.parametric import Moments, Parametric, Value, excess, positive
from ..support.probability.tails import LOG_ROOT_TWO_PI

_STIRLING_FROM = 1e3


@dataclass(frozen=True)
class Gamma(Parametric, ByTails):
    shape: Value
    scale: Value
    loc: Value

    trusted = 36.0

    def ends(self) -> tuple[Value, Value]:
        return self.loc, np.inf

    def tail(self, x: Array, side: int) -> Array:
        return (scipy.special.gammaincc if side > 0 else scipy.special.gammainc)(
            self.shape, (x - self.loc) / self.scale
        )

    def fractile(self, probability: Array, side: int) -> Array:
        inverse = scipy.special.gammainccinv if side > 0 else scipy.special.gammaincinv
        return self.loc + self.scale * inverse(self.shape, probability)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        k, z = self.shape, (x - self.loc) / self.scale
        inside = scipy.special.xlogy(k - 1, z) - z - scipy.special.gammaln(k)
        if np.any(k > _STIRLING_FROM):  # There the three terms above are huge, and cancel.
            off = (z - k) / k
            stirling = (k - 1) * np.log1p(off) - k * off - np.log(k) / 2 - LOG_ROOT_TWO_PI - 1 / (12 * k)
            inside = np.where(k > _STIRLING_FROM, stirling, inside)
        return np.where((z < 0) | np.isinf(z), -np.inf, inside - np.log(self.scale))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        rng.standard_gamma(self.shape, out=out)
        out *= self.scale
        out += self.loc

    def moments(self) -> Moments:
        root = np.sqrt(self.shape)
        return self.loc + self.shape * self.scale, root * self.scale, 2 / root, 3 + 6 / self.shape


def gamma(shape: Value, scale: Value, loc: Value = 0.0) -> Gamma:
    """Sustained floor loads and rainfall. With ``loc`` it is Pearson's type III."""
    return Gamma(positive(shape, "shape"), positive(scale, "scale"), loc)


def from_moments(mean: Value, std: Value, loc: Value = 0.0) -> dict[str, Value]:
    ratio = excess(mean, loc) / std
    return {"shape": ratio**2, "scale": std / ratio, "loc": loc}


PLUGIN = Family(
    gamma,
    {"shape": "The shape, k.", "scale": "The scale: one over the rate.", "loc": "The lower bound; 0 by default."},
    from_moments=from_moments,
    aliases=("Γ", "伽马", "伽玛"),
    vectorized=True,
)
