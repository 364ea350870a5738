"""Chooses the runs that would remove the most doubt about pf."""

from dataclasses import replace

import numpy as np
import scipy

from relflow import Array

from .belief import Belief
from .pool import Pool

_CANDIDATES = 200


def most_telling(belief: Belief, pool: Pool, sigmas: float, count: int, rng: np.random.Generator) -> Array:
    """Up to ``count`` of the doubtful points: those whose values say most about all the others.

    A greedy form of stepwise uncertainty reduction (Bect et al. 2012). Each choice is conditioned on those before,
    so that a batch spreads out.
    """
    forecast = pool.forecast
    doubtful = np.flatnonzero(forecast.in_doubt(sigmas) & (pool.weights > 0))
    if not len(doubtful):
        return pool.u[:0]
    ratios = np.abs(forecast.mean[doubtful]) / np.maximum(forecast.std[doubtful], 1e-200)
    stakes = pool.weights[doubtful, None] * scipy.special.ndtr(-ratios * 2 / sigmas) * (ratios <= sigmas)
    total = stakes.sum(axis=1) + 1e-300
    drawn, times = np.unique(rng.choice(len(total), _CANDIDATES + 3 * count, p=total / total.sum()), return_counts=True)
    u, stakes = pool.u[doubtful[drawn]], stakes[drawn] * (times / total[drawn])[:, None]
    concerned = np.flatnonzero(stakes.any(axis=0))
    correlations = [_normalised(covariance) for covariance in belief.covariances(u, concerned)]
    return u[_greedy(correlations, stakes.T[concerned], min(count, len(u)))]


def _normalised(covariance: Array) -> Array:
    std = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    return np.clip(covariance / std / std[:, None], -1, 1)


def _greedy(correlations: list[Array], stakes: Array, count: int) -> list[int]:
    chosen: list[int] = []
    for _ in range(count):
        gain = np.zeros(stakes.shape[1])
        for left, stake in zip(correlations, stakes, strict=True):
            gain += stake @ left**2 / np.maximum(left.diagonal(), 1e-3)
        gain[chosen] = -1
        chosen.append(best := int(gain.argmax()))
        for left in correlations:
            left -= np.outer(left[best], left[best] / max(left[best, best], 1e-3))
    return chosen


def widest_doubt(pool: Pool, sigmas: float) -> float:
    """At least ``sigmas``, and so many that a fair share of pf is in doubt, however sure the surrogate is."""
    pf = pool.probability()
    while sigmas < 1e9 and pool.probability(-sigmas) - pool.probability(sigmas) < 0.3 * pf:
        sigmas *= 1.5
    return sigmas


def telling_parts(pool: Pool) -> list[int]:
    """The columns of the forecast that pf rests on, the weightiest first."""
    forecast = pool.forecast
    failed = forecast.margin() <= 0
    mean, weights = forecast.mean[failed], pool.weights[failed]
    shares = np.zeros(mean.shape[1])
    for part in np.flatnonzero((mean <= 0).any(axis=0)):
        mended = mean.copy()
        mended[:, part] = 1
        shares[part] = weights @ (forecast.combine(mended) > 0) / weights.sum()
    return [int(part) for part in np.argsort(-shares, kind="stable") if shares[part] > 0.03] or [int(shares.argmax())]


def doubting_only(pool: Pool, part: int) -> Pool:
    """The failing points of the pool, with every other part taken as exact.

    On the safe side a steep piece does not govern, so a run there would not show how far off it is.
    """
    std = pool.forecast.std * (np.arange(pool.forecast.std.shape[1]) == part)
    return replace(pool, weights=pool.weights * (pool.forecast.margin() <= 0), forecast=replace(pool.forecast, std=std))
