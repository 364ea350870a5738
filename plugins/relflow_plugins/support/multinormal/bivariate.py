"""The joint failure of two planes, by Plackett's identity."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from relflow import Array

# The tanh-sinh rule on 0 to 1. It crowds its nodes at the ends, where the integrand is made to peak.
_STEPS = np.arange(-51, 52) / 16
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.pi / 16 * np.cosh(_STEPS) * _NODES * _NODES[::-1]


def both_fail(first: ArrayLike, second: ArrayLike, rho: ArrayLike) -> Array:
    """P(Z₁ ≥ first, Z₂ ≥ second) for standard normals with correlation ``rho``, element by element.

    The density is integrated over the correlation from −1 up, so nothing is subtracted and no digit is lost.
    """
    a, b, end = np.broadcast_arrays(np.asarray(first, float), np.asarray(second, float), np.clip(rho, -1, 1))
    opposed = np.maximum(scipy.special.ndtr(-np.maximum(a, b)) - scipy.special.ndtr(np.minimum(a, b)), 0)
    start = np.arccos(end) / 2
    peak = np.maximum(np.arctan2(np.sqrt(np.abs(a - b)), np.sqrt(np.abs(a + b))), start)
    return opposed + _over_half_angles(a, b, start, peak) + _over_half_angles(a, b, peak, np.full_like(a, np.pi / 2))


def _over_half_angles(a: Array, b: Array, low: Array, high: Array) -> Array:
    angles = low[..., None] + (high - low)[..., None] * _NODES
    apart = (a - b)[..., None] / np.maximum(np.sin(angles), 1e-100)
    together = (a + b)[..., None] / np.cos(angles)
    return np.exp(-(apart**2 + together**2) / 8) @ _WEIGHTS * (high - low) / np.pi
