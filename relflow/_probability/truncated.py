"""A distribution cut off at one end or both."""

from typing import Any

import numpy as np
import scipy

from .._arrays import Array
from .._errors import InputError
from .distribution import Distribution

#: Within this distance of a cut, in the base's normal space, rounding there hides how far a point is from the cut.
_NEAR = 1e-5
#: Within this distance, the cut magnifies an error in the base's fractiles a hundredfold or more.
_MAGNIFIED = 1e-2
#: A correction of fewer spacings of numbers than this may be the rounding of the base's CDF.
_NOISE = 256


class Truncated(Distribution):
    """It works on logarithms of the base's normal scores, so a cut far out in a tail costs no accuracy."""

    @np.errstate(all="ignore")
    def __init__(self, base: Distribution, low: Any, high: Any) -> None:
        self.base = base
        self._a, self._b = base.to_normal(np.asarray(low)), base.to_normal(np.asarray(high))
        log_mass = _log_between(self._a, self._b)
        if np.ndim(log_mass) == 0 and not np.isfinite(log_mass):
            ends = "{:g} to {:g}".format(*base.support)
            raise InputError(f"no probability lies from {low:g} to {high:g}. The variable runs from {ends}.")
        self._log_mass = np.where(np.isfinite(log_mass), log_mass, np.nan)
        self.low = np.where(np.isfinite(self._a), low, base.from_normal(np.asarray(-np.inf)))
        self.high = np.where(np.isfinite(self._b), high, base.from_normal(np.asarray(np.inf)))

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        log_cdf = scipy.special.log_ndtr
        lower, upper = log_cdf(u), log_cdf(-u)
        below = np.logaddexp(log_cdf(self._a), lower + self._log_mass)
        above = np.logaddexp(log_cdf(-self._b), upper + self._log_mass)
        z = np.where(below < above, 1, -1) * scipy.special.ndtri_exp(np.minimum(below, above))
        x = self._polished(self.base.from_normal(z), z)
        for cut, score, side, log_share in ((self.low, self._a, 1, lower), (self.high, self._b, -1, upper)):
            if (near := (np.abs(z - score) < _NEAR) & (side * u <= 0)).any():
                x = np.where(near, cut + side * self._inset(cut, side, log_share + self._log_mass), x)
        return np.clip(x, self.low, self.high)

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        x = np.clip(x, self.low, self.high)
        z = np.clip(self.base.to_normal(x), self._a, self._b)
        below, above = self._log_from(self.low, self._a, x, z), self._log_from(self.high, self._b, x, z)
        return np.where(below < above, 1, -1) * scipy.special.ndtri_exp(np.minimum(below, above) - self._log_mass)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        return np.where((x < self.low) | (x > self.high), -np.inf, self.base.log_pdf(x)) - self._log_mass

    def _polished(self, x: Array, z: Array) -> Array:
        """One Newton step, at points near a cut where the base's fractile is off by more than rounding."""
        distance = np.minimum(z - self._a, self._b - z)
        if not (near := distance < _MAGNIFIED).any():
            return x
        miss = self.base.to_normal(x) - z
        if not (rough := near & (np.abs(miss) > 1e-13 + 1e-9 * distance)).any():
            return x
        step = miss * np.exp(-z * z / 2 - self.base.log_pdf(x)) / np.sqrt(2 * np.pi)
        return np.where(rough & np.isfinite(step) & (np.abs(step) > _NOISE * np.abs(np.spacing(x))), x - step, x)

    def _inset(self, cut: Array, side: int, log_mass: Array) -> Array:
        """How far from the cut the base has gathered this much probability, by the midpoint rule."""
        first = np.exp(log_mass - self.base.log_pdf(cut))
        return np.exp(log_mass - self.base.log_pdf(cut + side * first / 2))

    def _log_from(self, cut: Array, score: Array, x: Array, z: Array) -> Array:
        """The logarithm of the base's probability between a cut and x."""
        result = np.where(z == score, -np.inf, _log_between(np.minimum(score, z), np.maximum(score, z)))
        if (near := np.abs(z - score) < _NEAR).any():
            result = np.where(near, np.log(np.abs(x - cut)) + self.base.log_pdf((x + cut) / 2), result)
        return result


def _log_between(a: Array, b: Array) -> Array:
    """ln(Φ(b) − Φ(a)), worked in whichever tail is nearer."""
    mirrored = a > -b
    larger = scipy.special.log_ndtr(np.where(mirrored, -a, b))
    return larger + np.log(-np.expm1(scipy.special.log_ndtr(np.where(mirrored, -b, a)) - larger))
