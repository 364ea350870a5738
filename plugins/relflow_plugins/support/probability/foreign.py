"""SciPy's distributions, of the old style and the new, behind relflow's interface."""

import contextlib
import functools
import math
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy

from relflow import Array

from .by_tails import ByTails
from .parametric import Moments, Value

_NEW_NAMES = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf"}
#: Python's warning filters belong to the whole process.
_FILTERS = threading.RLock()


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    with _FILTERS, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def is_old_style(source: object) -> bool:
    return isinstance(source, scipy.stats.rv_continuous)


@functools.lru_cache(maxsize=1024)
def _body(source: Any, *shapes: float) -> tuple[float, float]:
    """The range that holds all but the tails, as far out as SciPy's own search succeeds."""
    for tail in (1e-5, 1e-4, 1e-3, 1e-2):
        with quietly(), contextlib.suppress(ArithmeticError, RuntimeError, ValueError):
            return source.ppf(tail, *shapes), source.isf(tail, *shapes)
    return -math.inf, math.inf


@dataclass(frozen=True)
class Foreign(ByTails):
    """loc + scale·X, where X is an ``rv_continuous`` at these shapes, or a new-style object."""

    source: Any
    shapes: tuple[Value, ...]
    loc: Value
    scale: Value

    def with_each(self, change: Callable[[Value], Value]) -> Self:
        return type(self)(self.source, tuple(map(change, self.shapes)), change(self.loc), change(self.scale))

    def ends(self) -> tuple[Value, Value]:
        lower, upper = self._ask("support")
        return self.loc + self.scale * lower, self.loc + self.scale * upper

    def tail(self, x: Array, side: int) -> Array:
        z = (x - self.loc) / self.scale
        method = "sf" if side > 0 else "cdf"
        if not is_old_style(self.source) or self._has_own("_cdf"):
            return np.where(x == self.ends()[side > 0], 0, np.clip(self._ask_at(method, z), 0, 1))
        # SciPy integrates such a density from the lower end, and far out misses the peak. A zero has it done anew.
        body = functools.partial(_body, self.source)
        low, high = np.vectorize(body, otypes=[float, float])(*self.shapes) if self.shapes else body()
        within = self._ask_at(method, np.where((z < low) | (z > high), np.nan, z))
        return np.where(z < low, side > 0, np.where(z > high, side < 0, within))

    def fractile(self, probability: Array, side: int) -> Array:
        if is_old_style(self.source) and not self._has_own("_ppf"):
            return np.full_like(probability, np.nan)  # SciPy would search for one point at a time.
        return self.loc + self.scale * self._ask_at("isf" if side > 0 else "ppf", probability)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        return np.where(np.isinf(x), -np.inf, self._ask_at("logpdf", (x - self.loc) / self.scale) - np.log(self.scale))

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        if is_old_style(self.source) and self._has_own("_rvs"):
            with np.errstate(all="ignore"):
                out[...] = self.loc + self.scale * self.source.rvs(*self.shapes, size=out.shape, random_state=rng)
        else:
            super().sample(rng, out)

    def moments(self) -> Moments:
        if not is_old_style(self.source):
            mean, std, skewness, kurtosis = map(self._ask, ("mean", "standard_deviation", "skewness", "kurtosis"))
        elif self._has_own("_stats") or self._has_own("_munp"):
            mean, variance, skewness, excess = self._ask("stats", moments="mvsk")
            std, kurtosis = np.sqrt(variance), excess + 3
        else:
            return super().moments()
        return self.loc + self.scale * mean, self.scale * std if std > 0 else math.inf, skewness, kurtosis

    def _has_own(self, hook: str) -> bool:
        return getattr(type(self.source), hook) is not getattr(scipy.stats.rv_continuous, hook)

    def _ask(self, method: str, *points: Array, **options: Any) -> Any:
        name = method if is_old_style(self.source) else _NEW_NAMES.get(method, method)
        # Some routines pair points with shapes one by one, and go silently wrong if there are fewer shapes.
        arguments = np.broadcast_arrays(*points, *self.shapes) if points else self.shapes
        with quietly():
            return getattr(self.source, name)(*arguments, **options)

    def _ask_at(self, method: str, points: Array) -> Array:
        try:
            return np.asarray(self._ask(method, points), dtype=float)
        except (ArithmeticError, RuntimeError, ValueError):  # Some routines give up far in a tail, for the whole array.
            points = points + self._zeros()
            if points.size == 1:
                return np.full_like(points, np.nan)
            first = np.arange(points.size).reshape(points.shape) < points.size // 2
            result = np.empty_like(points)
            for half in (first, ~first):
                result[half] = self._at(half)._ask_at(method, points[half])
            return result
