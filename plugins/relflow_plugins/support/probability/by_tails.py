"""The base of families that are known through library routines for their tails and fractiles."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self

import numpy as np
import scipy

from relflow import Array, Distribution

from .parametric import Value
from .roots import solve_increasing

_SMALLEST = 1e-290
_SUSPECT = 1e-7
_AGREED = 1e-9
_STEP = 1 / 12
_TAU = np.arange(-4, 4 + _STEP / 2, _STEP)[:, None]
_POINTS_AT_ONCE = 4096


class ByTails(Distribution):
    """Such routines underflow, or work out one tail as 1 minus the other. Here the density makes up for both."""

    #: Past this |u| a fractile is checked, and found anew if it is wrong.
    trusted: ClassVar[float] = 4.5

    @abstractmethod
    def ends(self) -> tuple[Value, Value]:
        """The ends of the support."""

    @abstractmethod
    def tail(self, x: Array, side: int) -> Array:
        """The probability below x if ``side`` is −1, and above x if it is 1."""

    @abstractmethod
    def fractile(self, probability: Array, side: int) -> Array:
        """The inverse of ``tail``, or NaN where there is no quick way to it."""

    @abstractmethod
    def with_each(self, change: Callable[[Value], Value]) -> Self:
        """This distribution with ``change`` applied to each parameter."""

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        lower, upper = self.ends()
        u = u + self._zeros()
        x = np.array(np.where(u == -np.inf, lower, np.where(u == np.inf, upper, np.nan)))
        inner = np.isfinite(u)
        for side, chosen in ((-1, inner & (u <= 0)), (1, inner & (u > 0))):
            if chosen.any():
                x[chosen] = self._at(chosen).fractile(scipy.special.ndtr(-side * u[chosen]), side)
        if (unsure := inner & ((np.abs(u) > self.trusted) | ~np.isfinite(x))).any():
            x[unsure] = self._at(unsure)._mended(u[unsure], x[unsure])
        return x

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        x = np.clip(x + self._zeros(), *self.ends())
        u = np.array(scipy.special.ndtri(self.tail(x, -1)))
        upper = ~(u <= 0) & ~np.isnan(x)
        if upper.any():
            u[upper] = -scipy.special.ndtri_exp(self._at(upper)._log_tail(x[upper], 1))
        if (far := ~upper & (u < -5)).any():
            u[far] = scipy.special.ndtri_exp(self._at(far)._log_tail(x[far], -1))
        return u

    def _zeros(self) -> Array:
        """Shaped as the parameters are, with NaN where any of them is."""
        parts: list[Value] = []
        self.with_each(parts.append)
        return np.asarray(sum(0.0 * part for part in parts))

    def _at(self, chosen: Array) -> Self:
        return self.with_each(lambda value: np.broadcast_to(value, chosen.shape)[chosen] if np.ndim(value) else value)

    def _mended(self, u: Array, x: Array) -> Array:
        rounding = 4 * np.abs(np.spacing(x))
        wrong = ~((self.to_normal(x - rounding) <= u + _AGREED) & (self.to_normal(x + rounding) >= u - _AGREED))
        if wrong.any():
            part, wanted = self._at(wrong), u[wrong]
            x[wrong] = solve_increasing(lambda trial: part.to_normal(trial + 0 * wanted) - wanted, *part.ends())
        return x

    def _log_tail(self, x: Array, side: int) -> Array:
        tail = self.tail(x, side)
        # What is left of 1 − F is a whole multiple of the spacing of numbers near 1, as a true tail hardly ever is.
        cancelled = (tail < _SUSPECT) & (tail * 2.0**56 % 1 == 0)
        lost = (cancelled | ~(tail > _SMALLEST)) & (x != self.ends()[side > 0]) & np.isfinite(x)
        result, places = np.log(tail), np.flatnonzero(lost)
        for start in range(0, len(places), _POINTS_AT_ONCE):
            chosen = np.zeros(len(x), dtype=bool)
            chosen[places[start : start + _POINTS_AT_ONCE]] = True
            result[chosen] = np.minimum(self._at(chosen)._log_integral(x[chosen], side), 0)
        return result

    def _log_integral(self, x: Array, side: int) -> Array:
        """The density from x to the end, by a double-exponential rule scaled to how fast it falls at x."""
        end = self.ends()[side > 0]
        length = side * (end - x)
        probe = 1e-6 * np.minimum(length, np.where(x == 0, 1, np.abs(x)))
        scale = np.fmin(
            probe / np.abs(self.log_pdf(x + side * probe) - self.log_pdf(x)), np.minimum(length, 1e9 * probe)
        )
        reach = scale * np.exp(math.pi / 2 * np.sinh(_TAU))
        squeeze = 1 + reach / length
        nodes = np.where(squeeze < 2, x + side * reach / squeeze, end - side * length / squeeze)
        terms = self.log_pdf(nodes) + np.log(reach / squeeze**2 * np.cosh(_TAU) * (math.pi / 2 * _STEP))
        return np.logaddexp.reduce(np.where(np.isfinite(terms), terms, -np.inf), axis=0)
