"""Everything an expression can do. All of it passes NaN on, so that an undefined g is never taken as safe."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._arrays import Array


class Function(NamedTuple):
    apply: Callable[..., Any]
    #: None means two or more.
    arguments: int | None = 1


def _comparison(compare: np.ufunc) -> Callable[[Array, Array], Array]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))


def _where(test: Array, if_true: Array, if_false: Array) -> Array:
    return np.where(np.isnan(test), np.nan, np.where(test != 0, if_true, if_false))


def _special(name: str) -> Function:
    return Function(lambda x: getattr(scipy.special, name)(x))


def _folded(pairwise: np.ufunc) -> Function:
    return Function(lambda *terms: functools.reduce(pairwise, terms), None)


ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
COMPARISONS = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}
_AS_IN_NUMPY = (
    *("abs", "sign", "floor", "ceil", "sqrt", "cbrt", "exp", "expm1", "log", "log1p", "log2", "log10"),
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "degrees", "radians"),
)
_INVERSES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS = {
    **{name: Function(getattr(np, name)) for name in _AS_IN_NUMPY},
    **{prefix + name: Function(getattr(np, "arc" + name)) for name in _INVERSES for prefix in ("a", "arc")},
    "ln": Function(np.log),
    "round": Function(np.rint),
    "atan2": Function(np.arctan2, 2),
    "arctan2": Function(np.arctan2, 2),
    "pow": Function(np.power, 2),
    "mod": Function(np.mod, 2),
    "hypot": _folded(np.hypot),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "where": Function(_where, 3),
    "erf": _special("erf"),
    "erfc": _special("erfc"),
    "gamma": _special("gamma"),
    "normal_cdf": _special("ndtr"),
    "normal_quantile": _special("ndtri"),
}
