"""Powers of a unit exponential variable E: the Weibull, Rayleigh and Fréchet distributions."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array

from .parametric import Moments, Parametric, Value, excess
from .tails import draw_exponentials, log_exponential, normal_of_log_exponential

PARAMETERS = {"shape": "The shape, k.", "scale": "The scale.", "loc": "The lower bound; 0 by default."}
_SERIES_BELOW = 0.02
_ORDERS = np.arange(2, 13)
#: Below this power the closed forms of skewness and kurtosis cancel, and quadrature does better.
NEARLY_GUMBEL = 1e-3


@dataclass(frozen=True)
class Power(Parametric):
    """loc + scale·E^power, where the power is ±1/shape."""

    loc: Value
    scale: Value
    power: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.loc + self.scale * np.exp(self.power * log_exponential(np.sign(self.power) * u))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        log_e = np.log(np.maximum(x - self.loc, 0) / self.scale) / self.power
        return np.sign(self.power) * normal_of_log_exponential(log_e)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        z = (x - self.loc) / self.scale
        e = z ** (1 / self.power)
        inside = scipy.special.xlogy(1 / self.power - 1, z) - e - np.log(np.abs(self.power) * self.scale)
        return np.where((z < 0) | np.isinf(z) | np.isinf(e), -np.inf, inside)

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        draw_exponentials(rng, out)
        np.log(out, out=out)
        out *= self.power
        np.exp(out, out=out)
        out *= self.scale
        out += self.loc

    def moments(self) -> Moments:
        above = self.scale * np.exp(log_mean(self.power)) if self.power > -1 else math.inf
        shape = super().moments()[2:] if abs(self.power) < NEARLY_GUMBEL else skewness_and_kurtosis(self.power)
        return self.loc + above, above * cov_of(self.power), *shape


def log_mean(power: Value) -> Value:
    """ln E[E^power]."""
    return _bend(power) - np.euler_gamma * power


def cov_of(power: Value) -> Value:
    return np.sqrt(_relative_moment(power, 2))


def skewness_and_kurtosis(power: float) -> tuple[float, float]:
    second, third, fourth = (float(_relative_moment(power, order)) for order in (2, 3, 4))
    if math.isinf(third):
        return math.nan, math.inf
    return (third - 3 * second) / second**1.5, (fourth - 4 * third + 6 * second) / second / second


def shape_and_scale(mean: Value, std: Value, loc: Value, side: int) -> dict[str, Value]:
    """Of a Weibull distribution if ``side`` is 1, and of a Fréchet if it is −1."""
    above = excess(mean, loc)
    size = _size_of_power(np.square(std / above), side)
    return {"shape": 1 / size, "scale": above / np.exp(log_mean(side * size)), "loc": loc}


@np.errstate(all="ignore")
def _size_of_power(cov_squared: Value, side: int) -> Value:
    """ln(1 + cov²) is convex in it, so Newton's method cannot miss. A Fréchet's starts between the root and ½."""
    wanted = np.log1p(cov_squared)
    size = np.sqrt(6 * wanted) / math.pi
    if side < 0:
        size = np.minimum(size, 0.5 - 0.14 / (1 + cov_squared))
    for _ in range(30):
        t = side * size
        slope = 2 * side * (scipy.special.digamma(1 + 2 * t) - scipy.special.digamma(1 + t))
        step = (_bend(2 * t) - 2 * _bend(t) - wanted) / np.where(size < 1e-8, size * math.pi**2 / 3, slope)
        size = size - step
        if not np.any(np.abs(step) > 1e-9 * size):
            break
    return size


@np.errstate(all="ignore")
def _relative_moment(power: Value, order: int) -> Value:
    """E[Xⁿ]/E[X]ⁿ − 1 for X = E^power."""
    return np.where(order * power <= -1, np.inf, np.expm1(_bend(order * power) - order * _bend(power)))


def _bend(t: Value) -> Value:
    """ln Γ(1 + t) less its tangent at zero, by its series where the subtraction would cancel."""
    direct, small = scipy.special.gammaln(1 + t) + np.euler_gamma * t, np.abs(t) < _SERIES_BELOW
    if not np.any(small):
        return direct
    return np.where(small, np.power.outer(-t, _ORDERS) @ (scipy.special.zeta(_ORDERS) / _ORDERS), direct)
