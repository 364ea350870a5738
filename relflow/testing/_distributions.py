"""The contract of a distribution family."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._probability.distribution import Distribution
from .._problem import Problem
from ._common import check_documented

_DRAWS = 20_000
#: Kolmogorov's statistic passes this by chance once in a hundred thousand tries.
_DRAWS_LIMIT = 2.47 / math.sqrt(_DRAWS)


def check_distribution(dist: str, *, plugins: Iterable[object] = (), tail: float = 8.0, **parameters: Any) -> None:
    """Assert that a family's maps, density, moments and draws agree, out to ``tail`` standard normal deviations."""
    problem = Problem({"X": {"dist": dist, **parameters}}, "X", plugins=plugins)
    distribution = problem.declared.get("X")
    assert isinstance(distribution, Distribution), f"{dist} gave no Distribution for these parameters."
    check_documented(dist, problem._registry.get("distributions", (distribution.family or dist).partition(".")[0]))
    _check_maps(dist, distribution, tail)
    _check_density(dist, distribution)
    _check_moments(dist, distribution, parameters)
    draws = np.empty(_DRAWS)
    distribution.sample(np.random.default_rng(0), draws)
    gap = np.abs(distribution.cdf(np.sort(draws)) - (np.arange(_DRAWS) + 0.5) / _DRAWS).max()
    assert gap < _DRAWS_LIMIT, f"{dist}: the draws of sample() do not follow the CDF."


def _check_maps(dist: str, distribution: Distribution, tail: float) -> None:
    u = np.linspace(-tail, tail, 60).reshape(3, 20)
    x = distribution.from_normal(u)
    assert x.shape == u.shape, f"{dist}: from_normal must keep the shape of its argument."
    assert np.isfinite(x).all() and (np.diff(x.ravel()) >= 0).all(), f"{dist}: from_normal must be finite, and rise."
    # Close to a bound other than zero, x has no digits left to tell one u from the next.
    resolved = np.all([np.abs(x - end) > 1e-7 * np.abs(x) for end in distribution.support], axis=0)
    error = np.abs(distribution.to_normal(x) - u)[resolved].max()
    assert error < 1e-5, f"{dist}: to_normal(from_normal(u)) is off by {error:.2g}. Does a CDF round to 1?"
    assert np.isnan(distribution.from_normal(np.array([np.nan]))).all(), f"{dist}: from_normal must pass NaN on."


def _check_density(dist: str, distribution: Distribution) -> None:
    u, step = np.linspace(-2.9, 3.1, 12), 1e-4
    stretch = (distribution.from_normal(u + step) - distribution.from_normal(u - step)) / (2 * step)
    expected = np.exp(-(u**2) / 2) / math.sqrt(2 * math.pi) / stretch
    density = distribution.pdf(distribution.from_normal(u))
    assert np.allclose(density, expected, rtol=1e-3, atol=0), f"{dist}: log_pdf is not the density of from_normal."


def _check_moments(dist: str, distribution: Distribution, parameters: dict[str, Any]) -> None:
    mean, std = Distribution.moments(distribution)[:2]
    if math.isfinite(distribution.std):
        altered = parameters.keys() & {"truncate", "maximum_of"}
        for key, true in (("mean", mean), ("std", std)):
            for claimed in (getattr(distribution, key), true if altered else parameters.get(key, true)):
                assert abs(claimed - true) < 1e-3 * std, (
                    f"{dist}: the {key} should be {claimed:.6g}, but is {true:.6g}."
                )
