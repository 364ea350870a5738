"""How well a fitted distribution describes its measurements."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from .._arrays import Array
from .._frozen import freeze
from .distribution import Distribution

#: The Anderson–Darling statistic that a true family exceeds about once in a hundred samples, with no parameter
#: estimated, with a scale (the exponential), and with two (the normal, Gumbel and their kin). The first agrees with
#: simulation, and the others with Stephens's tables as scipy.stats.anderson has them.
_LIMITS = (3.86, 1.96, 1.04)
#: A search leaves a fitted end within this many standard deviations of the measurement that stops it.
_TOUCHING = 1e-5


def judge(
    name: str, fitted: Distribution, values: Array, estimated: int, fitted_ends: Sequence[bool], method: str
) -> tuple[Mapping[str, Any], tuple[str, ...]]:
    """The figures of the fit to sorted ``values``, and any reasons to doubt it."""
    at_ends = np.abs(values[:, None] - np.array(fitted.support)) <= np.where(fitted_ends, _TOUCHING * values.std(), 0)
    # An end that was fitted to a measurement makes that measurement's score infinite, and says nothing of the shape.
    inner = values[~at_ends.any(axis=1)]
    statistic = _anderson_darling(fitted.to_normal(inner)) if len(inner) else np.inf
    limit = _LIMITS[int(np.clip(estimated - at_ends.any(axis=0).sum(), 0, 2))]
    figures = {
        "method": method,
        "count": len(values),
        "log_likelihood": fitted.log_pdf(values).sum(),
        "kolmogorov_smirnov": _kolmogorov_smirnov(fitted.cdf(values)),
        "anderson_darling": statistic,
        "anderson_darling_limit": limit,
        "poor": not statistic <= limit,
    }
    doubts = []
    if figures["poor"]:
        doubts.append(
            f"{name} fits its {len(values):,} measurements poorly: the Anderson–Darling statistic is {statistic:.3g}, "
            f"and a good fit seldom exceeds {limit}. Try another family."
        )
    if at_ends.any():
        doubts.append(
            f"the fitted {name} ends at a measured value, so it rules out anything more extreme than has been seen. "
            "Give its bounds, or choose an unbounded family."
        )
    return freeze(figures), tuple(doubts)


def _anderson_darling(scores: Array) -> float:
    count = len(scores)
    logs = scipy.special.log_ndtr(scores) + scipy.special.log_ndtr(-scores[::-1])
    return float(-count - np.arange(1, 2 * count, 2) @ logs / count)


def _kolmogorov_smirnov(probabilities: Array) -> float:
    count = len(probabilities)
    return float(np.abs(probabilities - (np.arange(count) + 0.5) / count).max() + 0.5 / count)
