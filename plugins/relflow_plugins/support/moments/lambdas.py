"""The generalised lambda distribution of Ramberg and Schmeiser (1974)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, Distribution

from ..probability.roots import solve_increasing

#: Nearer to zero than this, the terms of the closed form cancel each other to fewer than ten digits.
_SMALL = 0.05


@dataclass(frozen=True)
class GeneralizedLambda(Distribution):
    """Q(y) = λ1 + (y^λ3 − (1 − y)^λ4) / λ2, worked from the logarithms of y and 1 − y to keep both tails exact."""

    lambda1: float
    lambda2: float
    lambda3: float
    lambda4: float

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        return self.lambda1 + _shape(self.lambda3, self.lambda4, *_logarithms(u)) / self.lambda2

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        low, high = self.support
        inside = (x > low) & (x < high)
        target = np.where(inside, x, self.from_normal(np.zeros(())))
        width = self.from_normal(np.ones(())) - self.from_normal(-np.ones(()))  # the solver's tolerance has no unit
        u = solve_increasing(lambda u: (self.from_normal(u) - target) / width, -math.inf, math.inf)
        return np.select([inside, x <= low, x >= high], [u, -math.inf, math.inf], math.nan)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        low, high = self.support
        exponents = zip((self.lambda3, self.lambda4), _logarithms(self.to_normal(x)), strict=True)
        slope = sum(power * np.exp(_times(power - 1, logarithm)) for power, logarithm in exponents if power)
        return np.where((x < low) | (x > high), -math.inf, np.log(np.abs(self.lambda2 / slope)) + _times(0, x))

    def moments(self) -> tuple[float, float, float, float]:
        mean, variance, third, fourth = shape_moments(self.lambda3, self.lambda4)
        exists = [order * min(self.lambda3, self.lambda4) > -1 for order in (1, 2, 3, 4)]
        return (
            self.lambda1 + mean / self.lambda2 if exists[0] else math.nan,
            math.sqrt(variance) / abs(self.lambda2) if exists[1] else math.inf,
            math.copysign(1, self.lambda2) * third / variance**1.5 if exists[2] else math.nan,
            fourth / variance**2 if exists[3] else math.inf,
        )


def sign_of_scale(lambda3: float, lambda4: float) -> int:
    """The sign of λ2 that makes Q rise throughout, or 0 if neither does (Karian and Dudewicz 2000)."""
    low, high = sorted((lambda3, lambda4))
    if low >= 0:
        return int(high > 0)
    if high <= 0 or (low <= -1 and high >= 1):
        return -1
    if high <= 1:
        return 0
    least = (1 - low) * math.log(1 - low) + (high - 1) * math.log(high - 1) - (high - low) * math.log(high - low)
    return -int(least < math.log(-low / high))


@np.errstate(all="ignore")
def shape_moments(lambda3: float, lambda4: float) -> tuple[float, float, float, float]:
    """The mean and the next three central moments of y^λ3 − (1 − y)^λ4."""
    if abs(lambda3) + abs(lambda4) < _SMALL:
        logit = np.arange(-60, 60.1, 0.4)
        below, above = -np.logaddexp(0, -logit), -np.logaddexp(0, logit)
        values, weights = _shape(lambda3, lambda4, below, above), 0.4 * np.exp(below + above)
        mean = values @ weights
        second, third, fourth = ((values - mean) ** order @ weights for order in (2, 3, 4))
        return mean, second, third, fourth
    a, b, c, d = (_raw_moment(order, lambda3, lambda4) for order in (1, 2, 3, 4))
    return a, b - a * a, c - 3 * a * b + 2 * a**3, d - 4 * a * c + 6 * a * a * b - 3 * a**4


def _raw_moment(order: int, lambda3: float, lambda4: float) -> float:
    return sum(
        (-1) ** k * math.comb(order, k) * scipy.special.beta(1 + (order - k) * lambda3, 1 + k * lambda4)
        for k in range(order + 1)
    )


def _logarithms(u: Array) -> tuple[Array, Array]:
    return scipy.special.log_ndtr(u), scipy.special.log_ndtr(-u)


def _shape(lambda3: float, lambda4: float, below: Array, above: Array) -> Array:
    lower, upper = _times(lambda3, below), _times(lambda4, above)
    # Factored so that the difference keeps its digits both when the powers are near 1 and when one vanishes.
    return np.sign(lower - upper) * -np.expm1(-np.abs(lower - upper)) * np.exp(np.maximum(lower, upper))


def _times(power: float, logarithm: Array) -> Array:
    """Their product, in which 0 × ∞ is 0."""
    return power * logarithm if power else np.where(np.isnan(logarithm), math.nan, 0.0)
