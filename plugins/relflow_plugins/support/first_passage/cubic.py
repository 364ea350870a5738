"""The cubic of a standard normal variable that has four given moments (Fleishman 1978; He 2007)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import MethodError

from ..probability.parametric import Value

#: Past this, normal probabilities underflow.
REACH = 38.0
_MOST_STEPS = 60


@dataclass(frozen=True)
class Cubic:
    """a1 + a2·U + a3·U² + a4·U³, with mean 0 and variance 1. The defaults are the normal variable itself."""

    a2: float = 1.0
    a3: float = 0.0
    a4: float = 0.0

    @classmethod
    def with_moments(cls, skewness: float, excess_kurtosis: float) -> "Cubic":
        """Raises MethodError if there is none. The one found need not rise throughout: see ``rising``."""
        # In Hermite polynomials the variance is a sum of squares, which fixes the linear term from the other two.
        root = math.sqrt(max(1 + 1.5 * excess_kurtosis, 0.0))
        a3, a4 = skewness / (4 + 2 * root), min((root - 1) / 18, 0.25)
        for _ in range(_MOST_STEPS):
            while 2 * a3 * a3 + 6 * a4 * a4 > 0.99:
                a3, a4 = 0.9 * a3, 0.9 * a4
            third, fourth = _shape(a3, a4)
            third, fourth = third - skewness, fourth - excess_kurtosis
            if abs(third) + abs(fourth) < 1e-12 and (a2 := _linear(a3, a4).real) > 0:
                return cls(a2, a3.real, a4.real)
            # Derivatives by a complex step, which are exact to rounding.
            by_a3, by_a4 = _shape(a3 + 1e-20j, a4), _shape(a3, a4 + 1e-20j)
            a, b, c, d = by_a3[0].imag * 1e20, by_a4[0].imag * 1e20, by_a3[1].imag * 1e20, by_a4[1].imag * 1e20
            determinant = a * d - b * c or 1e-12
            a3 -= min(max((d * third.real - b * fourth.real) / determinant, -0.1), 0.1)
            a4 -= min(max((a * fourth.real - c * third.real) / determinant, -0.1), 0.1)
        raise MethodError(unreachable(skewness, excess_kurtosis))

    @property
    def coefficients(self) -> tuple[float, float, float, float]:
        return -self.a3 + 0.0, self.a2, self.a3, self.a4

    @property
    def rising(self) -> tuple[float, float]:
        """The stretch of u around zero over which the cubic rises."""
        discriminant = self.a3**2 - 3 * self.a2 * self.a4
        if discriminant <= 0:
            return -math.inf, math.inf
        q = -(self.a3 + math.copysign(math.sqrt(discriminant), self.a3))
        turns = [self.a2 / q, q / (3 * self.a4) if self.a4 else math.inf]
        return max((u for u in turns if u < 0), default=-math.inf), min((u for u in turns if u > 0), default=math.inf)

    def __call__(self, u: Value) -> Value:
        return -self.a3 + u * (self.a2 + u * (self.a3 + u * self.a4))

    def slope(self, u: Value) -> Value:
        return self.a2 + u * (2 * self.a3 + 3 * self.a4 * u)

    def level(self, z: float) -> float | None:
        """The u on the rising stretch at which the cubic is ``z``; None if it turns back first.

        A bracketed search, because Cardano's formula divides by a4, which vanishes in the Gaussian limit.
        """
        first, last = self.rising
        low, high = max(first, -REACH), min(last, REACH)
        if not self(low) < z < self(high):
            end = high if z > -self.a3 else low
            return end if abs(end) == REACH else None
        a1, a2, a3, a4 = self.coefficients
        return float(scipy.optimize.brentq(lambda u: a1 + u * (a2 + u * (a3 + u * a4)) - z, low, high, xtol=1e-14))


def unreachable(skewness: float, excess_kurtosis: float) -> str:
    """Why no cubic that rises throughout has these moments, and which would do."""
    # On the edge of the family the slope touches zero: the cubic is (U + shift)³, standardised.
    shift = np.geomspace(1e-3, 1e4, 4000)
    scale = 1 / np.sqrt(9 * shift**4 + 36 * shift**2 + 15)
    skews, excesses = np.array([_shape(a3, a4) for a3, a4 in zip(3 * shift * scale, scale, strict=True)]).real.T
    peak = int(skews.argmax())
    start = f"No monotone cubic has skewness {skewness:.4g} with excess kurtosis {excess_kurtosis:.4g}."
    if abs(skewness) > skews[peak]:
        return f"{start} The skewness can be ±{skews[peak]:.3g} at most."
    least = np.interp(abs(skewness), skews[:peak:-1], excesses[:peak:-1])
    most = np.interp(abs(skewness), skews[:peak], excesses[:peak])
    return f"{start} That skewness needs an excess kurtosis between {round(least, 3):.3g} and {most:.3g}."


def _linear(a3: complex, a4: complex) -> complex:
    return (1.0 - 2.0 * a3 * a3 - 6.0 * a4 * a4) ** 0.5 - 3.0 * a4


def _shape(c: complex, d: complex) -> tuple[complex, complex]:
    """Skewness and excess kurtosis, for a3 = c and a4 = d."""
    b = _linear(c, d)
    square = b * b
    skewness = 2.0 * c * (square + 24.0 * b * d + 105.0 * d * d + 2.0)
    quartic = 12.0 + 48.0 * b * d + 141.0 * c * c + 225.0 * d * d
    excess = 24.0 * (b * d + c * c * (1.0 + square + 28.0 * b * d) + d * d * quartic)
    return skewness, excess
