"""The cubic normal family (Fleishman 1978), which `first_passage` fits to a response."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array, Distribution, Family, InputError, MethodError

from ..support.first_passage.cubic import Cubic, unreachable
from ..support.probability.roots import solve_increasing
from ..support.probability.tails import log_phi


@dataclass(frozen=True)
class CubicNormal(Distribution):
    cubic: Cubic
    given: tuple[float, float, float, float]

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return np.where(np.isinf(u), u, self.given[0] + self.given[1] * self.cubic(u))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        z = np.where(np.isfinite(x), (x - self.given[0]) / self.given[1], 0.0)
        return np.where(np.isfinite(x), solve_increasing(lambda u: self.cubic(u) - z, -math.inf, math.inf), x)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        u = self.to_normal(x)
        return np.where(np.isinf(u), -math.inf, log_phi(u) - np.log(self.given[1] * self.cubic.slope(u)))

    def moments(self) -> tuple[float, float, float, float]:
        return self.given


def cubic_normal(mean: float, std: float, skewness: float = 0.0, kurtosis: float = 3.0) -> CubicNormal:
    """A rising cubic of a normal variable, for one known by four moments whose tails are heavier than a normal's."""
    try:
        cubic = Cubic.with_moments(float(skewness), float(kurtosis) - 3)
    except MethodError:
        cubic = None
    if cubic is None or cubic.rising != (-math.inf, math.inf):
        cure = "The kurtosis is 3 more than the excess. For lighter tails, use `generalized_lambda` or `beta`."
        raise InputError(f"{unreachable(skewness, kurtosis - 3)} {cure}", ["kurtosis"])
    return CubicNormal(cubic, (mean, std, skewness, kurtosis))


PLUGIN = Family(
    cubic_normal,
    {
        "mean": "The mean.",
        "std": "The standard deviation.",
        "skewness": "The skewness; 0 by default.",
        "kurtosis": "The kurtosis, which is the excess kurtosis plus 3; by default 3, as for a normal variable.",
    },
    aliases=("cubic", "fleishman"),
)
