"""The range of an axis, and its ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..wording import number, power

_MARGIN = 0.04


@dataclass(frozen=True)
class Axis:
    """On a log axis, ``low`` and ``high`` are exponents of ten."""

    low: float
    high: float
    log: bool
    whole: bool = False

    @classmethod
    def around(cls, values: Sequence[float], edges: Sequence[float], log: bool) -> "Axis":
        """An axis with a margin around ``values``, and none around ``edges``."""
        whole = bool(values) and all(isinstance(value, int) for value in values)
        values, edges = ([math.log10(v) for v in each if v > 0] if log else each for each in (values, edges))
        every = [*values, *edges] or [0.0]
        low, high = min(every), max(every)
        size = max(abs(low), abs(high))
        if high - low <= max(1e-9 * size, 1e-300):
            half = 0.5 if log else 1 if whole or size < 1e-290 else 0.05 * size
            return cls(low - half, high + half, log, whole)
        margin = _MARGIN * high - _MARGIN * low
        ends = [*edges, *([min(values) - margin, max(values) + margin] if values else [])]
        return cls(min(ends), max(ends), log, whole)

    def share(self, value: float) -> float:
        """How far along the axis a value lies. On a log axis, zero lies at the start."""
        if self.log and value <= 0:
            return 0.0
        return ((math.log10(value) if self.log else value) / 2 - self.low / 2) / (self.high / 2 - self.low / 2)

    def ticks(self, most: int) -> tuple[list[tuple[float, str]], str]:
        """At most ``most`` round values with their labels, and the factor that the labels leave out."""
        if not self.log:
            return _even(self.low, self.high, most, self.whole)
        decades = range(math.ceil(self.low), min(math.floor(self.high), 308) + 1)
        if len(decades) >= 3 or self.high - self.low > most / 3:
            step = math.ceil(len(decades) / most) or 1
            return [(10.0**e, _decade(1, e, decades)) for e in decades if e % step == 0], ""
        if self.high - self.low < 1.1:
            return _even(10**self.low, 10 ** min(self.high, 308), most, self.whole)
        near = range(math.floor(self.low), math.floor(self.high) + 1)
        between = [(m, e) for e in near for m in (1, 2, 5) if self.low <= e + math.log10(m) <= min(self.high, 308)]
        return [(m * 10.0**e, _decade(m, e, near)) for m, e in between], ""


def _decade(mantissa: int, exponent: int, decades: range) -> str:
    if decades[0] >= -3 and decades[-1] <= 4:
        return number(mantissa * 10.0**exponent)
    if exponent == 0:
        return str(mantissa)
    return power(exponent) if mantissa == 1 else f"{mantissa}×{power(exponent)}"


def _even(low: float, high: float, most: int, whole: bool) -> tuple[list[tuple[float, str]], str]:
    least = max(high / most - low / most, 1.0 if whole else 1e-305)
    exponent = math.floor(math.log10(least))
    mantissa = next(m for m in (1, 2, 5, 10) if m * 10.0**exponent >= least * (1 - 1e-9))
    mantissa, exponent = (1, exponent + 1) if mantissa == 10 else (mantissa, exponent)
    step = mantissa * 10.0**exponent
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    size = math.floor(math.log10(max(abs(low), abs(high), step)))
    left_out = 0 if -3 < size < 5 else size if size < 0 else size - size % 3
    places = max(left_out - exponent, 0)
    labels = [f"{n * mantissa * 10.0 ** (exponent - left_out):z.{places}f}".replace("-", "−") for n in multiples]
    return [(n * step, label) for n, label in zip(multiples, labels, strict=True)], power(left_out) if left_out else ""
