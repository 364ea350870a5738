"""A distribution given by the formula of its CDF."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relflow import Array, Distribution, Family, InputError

from ..support.probability.parametric import Value, checked
from ..support.probability.roots import solve_increasing, spread_over
from ..support.probability.tails import log_phi, normal_of

#: How far the formula may be from 0 and 1 at the ends. What it lacks there would be missing from a tail.
_TOLERANCE = 1e-9
#: The change in u over which the density is taken.
_STRIDE = 1e-4


@dataclass(frozen=True)
class Custom(Distribution):
    below: Callable[[Array], Array]
    above: Callable[[Array], Array]
    lower: Value
    upper: Value

    @np.errstate(all="ignore")
    def from_normal(self, u: Array) -> Array:
        wanted = np.where(np.isinf(u), 0, u)
        x = solve_increasing(lambda x: self.to_normal(x) - wanted, self.lower, self.upper)
        return np.where(u == -np.inf, self.lower, np.where(u == np.inf, self.upper, x))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        u = normal_of(np.clip(self.below(x), 0, 1), np.clip(self.above(x), 0, 1))
        return np.where(x <= self.lower, -np.inf, np.where(x >= self.upper, np.inf, u)) + self._gaps

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        """By central differences of u, with a step that adapts to the scale at each point."""
        u, longest = self.to_normal(x), 1e-3 * np.minimum(x - self.lower, self.upper - x)
        step = np.minimum(1e-5 * np.where(x == 0, 1, np.abs(x)), longest)
        for _ in range(12):
            start, end = x - step, x + step
            rise = self.to_normal(end) - self.to_normal(start)
            poor = np.isfinite(u) & ((rise > 3 * _STRIDE) | ((rise < _STRIDE / 3) & (step < longest)))
            if not poor.any():
                break
            step = np.where(poor, np.minimum(step * np.clip(_STRIDE / np.abs(rise), 1e-4, 1e4), longest), step)
        unresolved = np.isinf(u) | (np.isfinite(u) & ~(np.isfinite(rise) & (rise > 0)))
        return np.where(unresolved, -np.inf, log_phi(u) + np.log(rise / (end - start)))

    @property
    def _gaps(self) -> Value:
        """NaN for each point whose bounds are invalid, and zero for the rest."""
        return np.where(self.lower < self.upper, 0.0, np.nan)


def custom(cdf: Any, lower: Value = -math.inf, upper: Value = math.inf, sf: Any = None) -> Custom:
    """Any continuous distribution, from an expression in x for its CDF."""
    upper = checked(upper, upper > lower, "upper", "be greater than lower")
    built = Custom(cdf, sf or cdf.complement, lower, upper)
    start, end = _at_end(cdf, built.lower, 0), _at_end(cdf, built.upper, 1)
    if np.ndim(start + end):
        whole = (np.abs(start) <= _TOLERANCE) & (np.abs(end - 1) <= _TOLERANCE)
        return Custom(built.below, built.above, np.where(whole, lower, np.nan), np.where(whole, upper, np.nan))
    for key, bound, found, wanted in (("lower", lower, start, 0), ("upper", upper, end, 1)):
        if abs(found - wanted) > _TOLERANCE:
            cure = f"Correct it, or set {key} to where it is {wanted}."
            raise InputError(
                f"a CDF is {wanted} at its {key} end, but this is {found:.10g} at {bound:g}. {cure}", ["cdf"]
            )
    _check_shape(built)
    return built


def _at_end(cdf: Callable[[Array], Array], bound: Value, wanted: int) -> Array:
    """A formula that is undefined at the very end, as ∞·0 is, gets the benefit of the doubt."""
    value = cdf(bound)
    return np.where(np.isnan(value), wanted, value)


def _check_shape(built: Custom) -> None:
    scores = np.linspace(-5, 5, 101)
    fractiles = built.from_normal(scores)
    if np.isnan(fractiles).any():
        raise InputError("this is undefined for some x. Correct it, or give lower and upper.", ["cdf"])
    x = np.sort(np.append(fractiles, spread_over(np.linspace(-40, 40, 801), built.lower, built.upper)))
    below, above = (np.broadcast_to(tail(x), x.shape) for tail in (built.below, built.above))
    faults = (
        ("cdf", "is undefined", np.isnan(below) & (x > fractiles[0]) & (x < fractiles[-1])),
        ("cdf", "lies outside 0 to 1", np.isfinite(below) & (np.abs(below - 0.5) > 0.5 + _TOLERANCE)),
        ("cdf", "falls", np.isfinite(below) & (below < np.fmax.accumulate(below) - _TOLERANCE)),
        ("sf", "is not 1 − cdf", np.abs(below + above - 1) > _TOLERANCE),
    )
    for key, fault, where in faults:
        if where.any():
            raise InputError(f"this {fault} at x = {x[where][0]:g}. Correct it, or give lower and upper.", [key])
    _check_continuity(built, scores, fractiles)


def _check_continuity(built: Custom, scores: Array, fractiles: Array) -> None:
    # Right at a bound, a steep rise is lost in the spacing of numbers and would pass for a jump.
    inner = np.minimum(fractiles - built.lower, built.upper - fractiles) > 1e-9 * np.abs(fractiles)
    for x in fractiles[inner & (np.abs(built.to_normal(fractiles) - scores) > 0.05)][:1]:
        raise InputError(f"this must rise from 0 to 1 without a jump, but does not near x = {x:g}.", ["cdf"])


PLUGIN = Family(
    custom,
    {
        "cdf": "The probability of a value up to x, as an expression in x.",
        "lower": "The least value, where the CDF is 0; none by default.",
        "upper": "The greatest value, where the CDF is 1; none by default.",
        "sf": "An expression for 1 − cdf, which keeps the upper tail exact where the CDF rounds to 1.",
    },
    aliases=("user_defined", "自定义"),
    vectorized=True,
    formulas=("cdf", "sf"),
)
