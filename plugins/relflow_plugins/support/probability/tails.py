"""Standard normal probabilities in forms that keep their accuracy far into both tails."""

import math
import sys
from typing import TypeVar

import numpy as np
import scipy

from relflow import Array

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
#: Past this u, −ln Φ(u) and Φ(−u) are the same double.
_FAR = 9.0
_LOG_FAR = -40.0
#: From this u on, Φ(−u) is far enough from 1 to take its logarithm, at half the cost of log_ndtr.
_PLAIN_FROM = -2.5
#: The hazard is 1e-196 here, and would underflow a little further down.
_LEAST_HAZARD_AT = -30

_Scores = TypeVar("_Scores", Array, float)


def log_phi(u: Array) -> Array:
    """The logarithm of the standard normal density."""
    return -0.5 * u * u - LOG_ROOT_TWO_PI


def hazard(u: _Scores) -> _Scores:
    """φ(u)/Φ(−u): the mean of a standard normal variable, given that it exceeds u."""
    return math.sqrt(2 / math.pi) / scipy.special.erfcx(np.maximum(u, _LEAST_HAZARD_AT) / math.sqrt(2))


@np.errstate(divide="ignore")
def log_exponential(u: Array) -> Array:
    """ln E for the unit exponential variable E = −ln Φ(−u), which rises with u."""
    u = np.asarray(u)
    result = np.asarray(np.log(-np.log(scipy.special.ndtr(-u))))
    if np.count_nonzero(outside := (u < _PLAIN_FROM) | (u > _FAR)):
        result[outside] = _log_exponential_in_tails(u[outside])
    return result


def _log_exponential_in_tails(u: Array) -> Array:
    result = np.log(-scipy.special.log_ndtr(-u))
    far = u < -_FAR
    return np.where(far, scipy.special.log_ndtr(u), result) if np.count_nonzero(far) else result


def normal_of_log_exponential(log_e: Array) -> Array:
    """The inverse of ``log_exponential``."""
    result = -scipy.special.ndtri_exp(-np.exp(log_e))
    far = log_e < _LOG_FAR
    return np.where(far, scipy.special.ndtri_exp(log_e), result) if far.any() else result


def normal_of(below: Array, above: Array) -> Array:
    """The u that has these probabilities below and above it, taken from the smaller."""
    return np.where(below < above, 1, -1) * scipy.special.ndtri(np.minimum(below, above))


def draw_exponentials(rng: np.random.Generator, out: Array) -> None:
    """Unit exponential draws whose logarithm is finite."""
    rng.standard_exponential(out=out)
    out += sys.float_info.min  # too small to change any draw but zero
