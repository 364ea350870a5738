"""The probability beyond the paraboloid v = β + ½ Σ κᵢtᵢ², for β ≥ 0, as a multiple of Φ(−β).

Multiples stay within range where the probabilities themselves would underflow. None means undefined.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy

from relflow import Array

from ..probability.tails import hazard


def breitung(beta: float, kappas: Array) -> float | None:
    """Breitung (1984): exact as β grows without limit."""
    return _shrinkage(beta, kappas)


def laplace(beta: float, kappas: Array) -> float | None:
    """Laplace's approximation of the integral, which also replaces Φ(−β) by φ(β)/β."""
    factor = _shrinkage(beta, kappas)
    return None if factor is None or beta == 0 else factor * hazard(beta) / beta


def hohenbichler(beta: float, kappas: Array) -> float | None:
    """Hohenbichler and Rackwitz (1988)."""
    return _shrinkage(hazard(beta), kappas)


def tvedt(beta: float, kappas: Array) -> float | None:
    """Tvedt's three terms (1983)."""
    first, second = _shrinkage(beta, kappas), _shrinkage(beta + 1, kappas)
    if first is None or second is None:
        return None
    third = float(np.exp(-np.log(1 + (beta + 1j) * kappas).sum() / 2).real)
    return first + (beta - hazard(beta)) * (first - second + (beta + 1) * (first - third))


FORMULAS: dict[str, Callable[[float, Array], float | None]] = {
    formula.__name__: formula for formula in (breitung, laplace, hohenbichler, tvedt)
}


def paraboloid(beta: float, kappas: Array) -> float:
    """What the formulas approximate: the inverse Laplace transform along a line through its saddle point."""

    def log_transform(s: Array) -> Array:
        return s * s / 2 - beta * s - np.log(s) - np.log(1 + np.multiply.outer(s, kappas)).sum(axis=-1) / 2

    pole = -1 / least if (least := kappas.min(initial=0)) < -1e-100 else math.inf
    reach = min(pole, beta + 2 + math.sqrt(len(kappas)))
    saddle = scipy.optimize.minimize_scalar(log_transform, bounds=(1e-6 * reach, reach), method="bounded").x
    # The nearest singularity sets the width of the peak, and the substitution spreads the nodes from there.
    width = min(saddle, pole - saddle, 1.0)
    steps = np.linspace(0, math.asinh(10 / width), 400)
    heights = np.exp(log_transform(saddle + 1j * width * np.sinh(steps)) - scipy.special.log_ndtr(-beta)).real
    return float(np.trapezoid(heights * width * np.cosh(steps), steps) / math.pi)


def _shrinkage(reach: float, kappas: Array) -> float | None:
    if (1 + reach * kappas <= 0).any():
        return None
    return math.exp(min(-np.log1p(reach * kappas).sum() / 2, 700))
