"""The generalised extreme value family."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array, Distribution, Family

from ..support.probability.gumbel import Gumbel
from ..support.probability.parametric import Moments, Parametric, Value, checked, positive
from ..support.probability.power import NEARLY_GUMBEL, cov_of, log_mean, skewness_and_kurtosis
from ..support.probability.tails import log_exponential, normal_of_log_exponential

#: Stands in for a shape of zero, at which the formulas have only a limit.
_ALMOST_ZERO = 1e-100


@dataclass(frozen=True)
class Gev(Parametric):
    """loc + scale·(E^−shape − 1)/shape, with E unit exponential."""

    loc: Value
    scale: Value
    shape: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.loc + self.scale * np.expm1(-self.shape * log_exponential(-u)) / self.shape

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return -normal_of_log_exponential(self._log_e(x))

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        log_e = self._log_e(x)
        return np.where(np.isinf(log_e), -np.inf, (1 + self.shape) * log_e - np.exp(log_e) - np.log(self.scale))

    def moments(self) -> Moments:
        offset, spread = _unit_moments(self.shape) if self.shape < 1 else (math.inf, math.inf)
        if abs(self.shape) < NEARLY_GUMBEL:
            skewness, kurtosis = Distribution.moments(Gev(0.0, 1.0, self.shape))[2:]  # by quadrature
        else:
            skewness, kurtosis = skewness_and_kurtosis(-self.shape)
            skewness *= np.sign(self.shape)
        return self.loc + self.scale * offset, self.scale * spread, skewness, kurtosis

    def _log_e(self, x: Array) -> Array:
        return -np.log1p(np.maximum(self.shape * (x - self.loc) / self.scale, -1)) / self.shape


def gev(loc: Value, scale: Value, shape: Value) -> Distribution:
    """Maxima of any of the three types. A positive shape gives a heavy upper tail, a negative one an upper bound."""
    if np.ndim(shape) == 0 and shape == 0:
        return Gumbel(loc, positive(scale, "scale"), -1)
    return Gev(loc, positive(scale, "scale"), _not_zero(shape))


def from_moments(mean: Value, std: Value, shape: Value = 0.0) -> dict[str, Value]:
    shape = checked(shape, shape < 0.5, "shape", "be less than 0.5 for a standard deviation to exist")
    offset, spread = _unit_moments(_not_zero(shape))
    return {"loc": mean - std / spread * offset, "scale": std / spread, "shape": shape}


def _not_zero(shape: Value) -> Value:
    return np.where(np.abs(shape) < _ALMOST_ZERO, _ALMOST_ZERO, shape)[()]


def _unit_moments(shape: Value) -> tuple[Value, Value]:
    """The mean and the standard deviation at loc 0 and scale 1."""
    return np.expm1(log_mean(-shape)) / shape, np.exp(log_mean(-shape)) * cov_of(-shape) / np.abs(shape)


PLUGIN = Family(
    gev,
    {
        "loc": "The location.",
        "scale": "The scale.",
        "shape": "ξ, the negative of SciPy's c; with moments, 0 by default.",
    },
    from_moments=from_moments,
    aliases=("generalized_extreme_value", "generalised_extreme_value", "广义极值"),
    vectorized=True,
)
