"""The four lambdas from four moments (Ramberg, Tadikamalla, Dudewicz and Mykytka 1979).

The search runs over λ3 + λ4 and λ3's share of that sum. Both lambdas then have one sign, so that every point is a
valid distribution, and skewness and kurtosis change smoothly as the sum passes through zero.
"""

import functools
import math

import numpy as np
import scipy

from relflow import Array, MethodError

from .lambdas import GeneralizedLambda, shape_moments
from .moments import Fit, Moments

#: At −1/4 the kurtosis is infinite.
_LEAST_LAMBDA = -0.2499
_LARGEST_SUM = 200.0
_SOLVED = 1e-9
_STARTS_IN_A_BAND = 2
#: Bands of the sum, in order of preference: the smaller it is, the longer the tails and the nearer a bell shape.
_BANDS = (_LEAST_LAMBDA, 0.6, 2.0, 8.0, _LARGEST_SUM)


def fit_lambdas(moments: Moments) -> Fit:
    lambdas = lambdas_for(moments)
    standard = GeneralizedLambda(*lambdas_for(moments._replace(mean=0.0, std=1.0)))
    low, high = (moments.mean + moments.std * end for end in standard.support)
    doubts = []
    if not low < 0 < high:
        doubts.append(
            f"The fitted distribution runs from {low:.4g} to {high:.4g} and never reaches g = 0. That is a property "
            "of the fit, not of the structure. Use `form`, `auto` or a sampler."
        )
    details = {"lambdas": lambdas, "support": (low, high)}
    return Fit(float(standard.cdf(moments.limit)), standard.pdf, details, doubts)


def lambdas_for(moments: Moments) -> tuple[float, float, float, float]:
    # The mirror image of a distribution has its two lambdas swapped.
    lambda3, lambda4 = _shape_for(abs(float(moments.skewness)), float(moments.kurtosis))
    if moments.skewness < 0:
        lambda3, lambda4 = lambda4, lambda3
    mean, variance, _, _ = map(float, shape_moments(lambda3, lambda4))
    lambda2 = math.copysign(math.sqrt(variance) / moments.std, lambda3 + lambda4)
    return moments.mean - mean / lambda2, lambda2, lambda3, lambda4


@functools.lru_cache(maxsize=256)
def _shape_for(skewness: float, kurtosis: float) -> tuple[float, float]:
    target = np.array([math.asinh(skewness), math.log(kurtosis)])
    for band in range(len(_BANDS) - 1):
        points, shapes = _table(band)
        starts = points[np.argsort(np.square(shapes - target).sum(axis=1))[:_STARTS_IN_A_BAND]]
        if roots := [root for start in starts if (root := _root(start, target, _BANDS[band + 1]))]:
            return min(roots, key=sum)
    raise MethodError(f"{out_of_reach(skewness, kurtosis)} Use max_entropy or a sampler.")


def out_of_reach(skewness: float, kurtosis: float) -> str:
    # The family's lower edge is where one lambda is zero.
    edge = np.array([_shape_at(np.array([size, 0.0])) for size in np.linspace(1, _LEAST_LAMBDA, 100)])
    least = math.exp(np.interp(math.asinh(abs(skewness)), *edge.T))
    hint = f" That skewness needs a kurtosis of about {least:.3g} or more." if kurtosis < 1.01 * least else ""
    return f"No generalised lambda distribution has skewness ±{abs(skewness):.4g} with kurtosis {kurtosis:.4g}.{hint}"


def _root(start: Array, target: Array, largest: float) -> tuple[float, float] | None:
    found = scipy.optimize.least_squares(
        lambda point: _shape_at(point) - target,
        start,
        bounds=([_LEAST_LAMBDA, 0], [largest, 1]),
        xtol=1e-14,
        ftol=1e-12,
        gtol=None,
        max_nfev=80,
    )
    return _lambdas_at(found.x) if np.abs(found.fun).max() < _SOLVED else None


def _lambdas_at(point: Array) -> tuple[float, float]:
    """A negative first coordinate is the lower lambda rather than the sum, which keeps the kurtosis finite."""
    size, share = map(float, point)
    total = (size if size > 0 else size / max(share, 1 - share)) or 1e-14
    return total * share, total * (1 - share)


def _shape_at(point: Array) -> Array:
    lambda3, lambda4 = _lambdas_at(point)
    _, variance, third, fourth = shape_moments(lambda3, lambda4)
    skewness = math.copysign(1, lambda3 + lambda4) * third / variance**1.5
    return np.array([math.asinh(skewness), math.log(fourth / variance**2)])


@functools.cache
def _table(band: int) -> tuple[Array, Array]:
    shares = scipy.special.expit(np.linspace(-5, 5, 21))
    sizes = np.linspace(_BANDS[band], _BANDS[band + 1], 18)[1:-1]
    points = np.array([(size, share) for size in sizes for share in shares])
    return points, np.array([_shape_at(point) for point in points])
