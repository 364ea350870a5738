"""The density of greatest entropy that has four given moments (Jaynes 1957; Mead and Papanicolaou 1984)."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander

from relflow import Array, MethodError

from .moments import Fit, Moments
from .panels import panels

_USUAL_WIDTH, _WIDEST = 6.0, 40.0
#: Standard deviations between g = 0 and the end of the interval, so that cutting the tail off does not lower pf.
_MARGIN = 3.0
_PANELS = 256
_MOST_STEPS = 500


def fit_entropy(moments: Moments, width: float | None = None) -> Fit:
    reach = width or min(max(_USUAL_WIDTH, abs(moments.limit) + _MARGIN, 2 * math.sqrt(moments.kurtosis)), _WIDEST)
    coefficients = _exponent(moments, reach)

    def density(z: Array) -> Array:
        return np.where(np.abs(z) <= reach, np.exp(polyval(np.clip(z, -reach, reach), coefficients)), 0.0)

    z, weights = panels(-reach, min(max(moments.limit, -reach), reach), _PANELS)
    details = {"width": reach, "coefficients": coefficients}
    return Fit(min(float(weights @ density(z)), 1.0), density, details, outside(moments, reach))


def outside(moments: Moments, width: float) -> list[str]:
    if abs(moments.limit) < width:
        return []
    return [
        f"g = 0 lies {abs(moments.limit):.3g} standard deviations from the mean, outside the ± {width:g} on which the "
        "density was fitted, so the fit says nothing of it. Raise `width`, or use `form`."
    ]


def _exponent(moments: Moments, width: float) -> Array:
    """Newton's method on the dual problem. That is convex, so backtracking makes it converge from any start."""
    z, weights = panels(-width, width, _PANELS)
    excess = polyvander(z, 4)[:, 1:] - moments.powers[1:]
    multipliers = np.array([0.0, -0.5, 0.0, 0.0]) / max(1.0, width / 4) ** 2
    dual, shares = _dual(excess @ multipliers, weights)
    for _ in range(_MOST_STEPS):
        gap = shares @ excess
        if np.abs(gap).max() < 1e-9 * moments.kurtosis:
            return np.array([-dual - multipliers @ moments.powers[1:], *multipliers])
        centred = excess - gap
        step = np.linalg.lstsq((centred.T * shares) @ centred, -gap)[0]
        for _ in range(60):
            tried, shares = _dual(excess @ (multipliers + step), weights)
            if tried <= dual + 1e-13:
                break
            step /= 2
        multipliers, dual = multipliers + step, tried
        # By weak duality the entropy is lower still, which only a few spikes could achieve.
        if dual < -10:
            break
    raise MethodError(
        f"No density on the mean ± {width:.3g} standard deviations has skewness {moments.skewness:.4g} and kurtosis "
        f"{moments.kurtosis:.4g}. Raise `width`, or use a sampler."
    )


def _dual(exponent: Array, weights: Array) -> tuple[float, Array]:
    """The logarithm of the integral of the exponential, and each node's share of it."""
    peak = exponent.max()
    masses = weights * np.exp(exponent - peak)
    return peak + math.log(masses.sum()), masses / masses.sum()
