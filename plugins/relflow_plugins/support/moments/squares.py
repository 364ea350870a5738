"""The best square approximation of a density by a quartic times a weight (Zhang 2009, chapter 5).

The quartic p that minimises ∫ (f − wp)² / w gives wp the first four moments of f, so these are all that it needs.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander

from relflow import Array, MethodError

from ..probability.tails import log_phi
from .entropy import outside
from .moments import Fit, Moments
from .panels import panels

_NORMAL_REACH = 38.0
#: The share of the tail that negative density may cancel without comment.
_NEGLIGIBLE = 0.02


@dataclass(frozen=True)
class Even:
    """A constant on the mean ± ``width`` standard deviations, which gives Legendre's series."""

    width: float

    def rule(self, upto: float) -> tuple[Array, Array]:
        return panels(-self.width, min(max(upto, -self.width), self.width))

    def __call__(self, z: Array) -> Array:
        return np.where(np.abs(z) <= self.width, 1.0, 0.0)


@dataclass(frozen=True)
class Skewed:
    """The shifted lognormal density with three of the moments, so that the quartic has only the fourth to mend."""

    #: The standard deviation of the logarithm, with the sign of the skewness.
    sigma: float

    @classmethod
    def like(cls, skewness: float) -> "Skewed":
        cov = 2 * math.sinh(math.asinh(max(abs(skewness), 1e-12) / 2) / 3)
        return cls(math.copysign(math.sqrt(math.log1p(cov * cov)), skewness))

    @property
    def _cov(self) -> float:
        return math.copysign(math.sqrt(math.expm1(self.sigma**2)), self.sigma)

    def rule(self, upto: float) -> tuple[Array, Array]:
        end = float(np.clip(self._normal(np.array(upto)), -_NORMAL_REACH, _NORMAL_REACH))
        u, weights = panels(-_NORMAL_REACH, end, 128)
        return np.expm1(self.sigma * u - self.sigma**2 / 2) / self._cov, weights * np.exp(log_phi(u))

    @np.errstate(all="ignore")
    def _normal(self, z: Array) -> Array:
        return np.log1p(np.maximum(self._cov * z, -1)) / self.sigma + self.sigma / 2

    @np.errstate(all="ignore")
    def __call__(self, z: Array) -> Array:
        ratio = 1 + self._cov * z
        return np.where(ratio > 0, np.exp(log_phi(self._normal(z))) * self._cov / (self.sigma * ratio), 0.0)


def fit_squares(moments: Moments, width: float | None = None) -> Fit:
    weight = Even(width) if width else Skewed.like(moments.skewness)
    z, weights = weight.rule(math.inf)
    powers = polyvander(z, 4)
    coefficients = np.linalg.solve((powers.T * weights) @ powers, moments.powers)
    whole = weights * polyval(z, coefficients)
    z, weights = weight.rule(moments.limit)
    tail = weights * polyval(z, coefficients)
    pf, negative = float(tail.sum()), -float(whole[whole < 0].sum())
    if not 0 <= pf <= 1 + 1e-9:
        raise MethodError(
            f"The polynomial density is negative in its tail, and gives the impossible pf = {pf:.3g}. "
            "Use max_entropy or generalized_lambda."
        )
    doubts = outside(moments, width) if width else []
    if -tail[tail < 0].sum() > _NEGLIGIBLE * pf or negative > _NEGLIGIBLE:
        doubts.append(
            f"The polynomial density is negative in places (by {negative:.2g} in all), which distorts pf. "
            "Use max_entropy or generalized_lambda."
        )
    details = {"coefficients": coefficients, "negative_area": negative}
    return Fit(min(pf, 1.0), lambda z: weight(z) * polyval(z, coefficients), details, doubts)
