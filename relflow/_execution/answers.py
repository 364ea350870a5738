"""Checks what a model returns, and packs it."""

import numbers
import struct
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import ModelError, quoted
from .runs import DOUBLE, Outputs

_FLOATS = frozenset({float, np.float64})


class BadAnswer(ModelError):
    """The model ran, but what it returned is not a number for each point."""


def pack_point(answer: Any) -> Outputs:
    if type(answer) is dict and answer and _FLOATS.issuperset(map(type, answer.values())):
        return tuple(answer), struct.pack(f"<{len(answer)}d", *answer.values())
    return pack_points(answer, None)


def pack_points(answer: Any, count: int | None) -> Outputs:
    """``count`` is the number of points given to a vectorized model."""
    if not isinstance(answer, Mapping) or not answer:
        raise BadAnswer(f"it returned {quoted(answer)}, not a mapping from the names of outputs to numbers")
    return tuple(answer), b"".join([_column(name, value, count).tobytes() for name, value in answer.items()])


def _column(name: object, value: Any, count: int | None) -> Array:
    column = _numbers(name, value)
    if count is None and column.size != 1:
        raise BadAnswer(f"its output {name!r} holds {column.size} values. Return one number under each name")
    # One number for many points is refused too: it is what max() or sum() over all the points gives by mistake.
    if count is not None and (column.size != count or column.squeeze().ndim > 1):
        raise BadAnswer(
            f"its output {name!r} has the shape {column.shape} for {count} points. "
            "Return one value for each point, or set `vectorized: false`"
        )
    return column


def _numbers(name: object, value: Any) -> Array:
    try:
        array = np.asarray(float(value) if isinstance(value, numbers.Real | Decimal) else value)
    except (TypeError, ValueError, OverflowError):
        array = np.asarray(None)
    if array.dtype.kind == "c":
        # Python gives a complex root of a negative number, where NumPy and the expressions give NaN.
        array = np.where(array.imag == 0, array.real, np.nan)
    if array.dtype.kind not in "fiub":
        raise BadAnswer(
            f"its output {name!r} is {quoted(value)}. Return numbers only, and raise an exception if a run fails"
        )
    if type(value).__module__.startswith("numpy.ma"):
        array = np.where(np.ma.getmaskarray(value), np.nan, array)
    return array.astype(DOUBLE, copy=False)
