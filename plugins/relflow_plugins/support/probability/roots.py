"""Solves many monotone equations at once, with no starting guess and at any scale."""

from collections.abc import Callable

import numpy as np
import scipy

from relflow import Array

from .parametric import Value

_REACHES = (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 750)
_HUGE, _TINY, _EPSILON = 1e307, 1e-320, float(np.finfo(float).eps)
_SOLVED = 4e-15
_MOST_STEPS = 200


@np.errstate(all="ignore")
def solve_increasing(gap: Callable[[Array], Array], lower: Value, upper: Value) -> Array:
    """The x between the bounds at which each element of ``gap(x)`` rises through zero.

    It is the nearer bound where there is no root. A gap that overflows to NaN counts as lying beyond the root.
    """
    first = np.asarray(gap(spread_over(np.zeros(()), lower, upper)))
    side = np.where(first > 0, -1.0, 1.0)
    near, far, near_gap, far_gap = np.zeros(first.shape), np.zeros(first.shape), first, first
    short = side * first < 0
    for reach in _REACHES:
        if not short.any():
            break
        near, near_gap, far = (
            np.where(short, far, near),
            np.where(short, far_gap, near_gap),
            np.where(short, side * reach, far),
        )
        far_gap = gap(spread_over(far, lower, upper))
        short &= side * far_gap < 0
    near, near_gap = np.where(short, far, near), np.where(short, far_gap, near_gap)
    while (wide := np.abs(far - near) > 1).any():
        middle = (near + far) / 2
        found = gap(spread_over(middle, lower, upper))
        before, beyond = wide & (side * found < 0), wide & ~(side * found < 0)
        near, near_gap = np.where(before, middle, near), np.where(before, found, near_gap)
        far, far_gap = np.where(beyond, middle, far), np.where(beyond, found, far_gap)
    ends = spread_over(near, lower, upper), spread_over(far, lower, upper)
    return _close_in(lambda x: side * gap(x), *ends, side * near_gap, side * far_gap)


@np.errstate(all="ignore")
def spread_over(y: Array, lower: Value, upper: Value) -> Array:
    """A rising map from the real line to the interval, in which every order of magnitude has equal room."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    inset = (upper - lower) * scipy.special.expit(-np.abs(y))
    from_lower = np.where(has_upper, np.where(y < 0, lower + inset, upper - inset), lower + np.exp(y))
    return np.clip(np.where(has_lower, from_lower, np.where(has_upper, upper - np.exp(-y), np.sinh(y))), -_HUGE, _HUGE)


def _close_in(gap: Callable[[Array], Array], a: Array, b: Array, fa: Array, fb: Array) -> Array:
    """Chandrupatla's method (1997). SciPy's drops solved elements, which a gap with array parameters cannot follow."""
    share = np.full(a.shape, 0.5)
    for _ in range(_MOST_STEPS):
        best_is_b = (np.abs(fb) < np.abs(fa)) | np.isnan(fa)
        best, miss = np.where(best_is_b, b, a), np.fmin(np.abs(fa), np.abs(fb))
        least = (_EPSILON * np.abs(best) + _TINY) / np.abs(b - a)
        going = (least < 0.5) & (miss > _SOLVED)
        if not going.any():
            break
        x = np.where(going, a + np.clip(share, least, 1 - least) * (b - a), a)
        fx = np.where(going, gap(x), fa)
        crossed = (fx < 0) != (fa < 0)
        c, fc = np.where(crossed, b, a), np.where(crossed, fb, fa)
        a, fa, b, fb = x, fx, np.where(crossed, a, b), np.where(crossed, fa, fb)
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
    return np.where((np.isnan(fa) | np.isnan(fb)) & ~(miss < 1e-9), np.nan, best)
