"""How coarsely numbers were rounded, judged from the numbers alone."""

import math
from decimal import Decimal

import numpy as np

from .._arrays import Array

#: This many significant digits is as good as full precision.
_FULL = 14
#: A value this long is seldom round by chance.
_TELLING = 5
#: The share of a float32's 24 bits that some value must use, as small whole numbers fit one too.
_TELLING_BITS = 20


def rounding_step(values: Array, inputs: Array, at: float) -> float:
    """The gap between the numbers near ``at`` that an output can take, or 0 if nothing shows that it is rounded.

    ``values`` are what the output has been, at the rows of ``inputs``.
    """
    usable = np.isfinite(values) & (values != 0)
    values, inputs = values[usable], inputs[usable]
    distinct = set(values.tolist())
    if len(distinct) < 2:
        return 0.0
    lengths, last_places = zip(*map(_digits, distinct), strict=True)
    if max(lengths) >= _FULL:
        return float(np.spacing(np.float32(abs(at)))) if _single_precision(distinct) else 0.0
    if max(lengths) < _TELLING and len(_from_long_inputs(values, inputs)) < 3:
        return 0.0
    # The format has either so many decimals or so many significant digits. The wrong guess gives the smaller gap.
    return max(10.0 ** min(last_places), step_of_digits(max(lengths), at))


def step_of_digits(digits: float, at: float) -> float:
    return 10.0 ** (math.floor(math.log10(abs(at))) + 1 - digits) if at and math.isfinite(at) else 0.0


def _digits(value: float) -> tuple[int, int]:
    """The count of significant digits, and the power of ten of the last."""
    _, digits, exponent = Decimal(repr(value)).as_tuple()
    kept = len("".join(map(str, digits)).rstrip("0"))
    return kept, int(exponent) + len(digits) - kept


def _from_long_inputs(values: Array, inputs: Array) -> set[float]:
    """Round inputs give round outputs in an exact model too, so only the others are evidence."""
    varying = inputs[:, (inputs != inputs[0]).any(axis=0)].tolist()
    long = [any(math.isfinite(x) and float(f"{x:.10g}") != float(f"{x:.14g}") for x in row) for row in varying]
    return set(values[long].tolist())


def _single_precision(values: set[float]) -> bool:
    mantissas = [math.frexp(value)[0] for value in values]
    fit = all((mantissa * 2**24).is_integer() for mantissa in mantissas) and max(map(abs, values)) < 1e38
    return fit and not all((mantissa * 2**_TELLING_BITS).is_integer() for mantissa in mantissas)
