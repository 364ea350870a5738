"""Fits Gaussians to weighted points: the cross-entropy update, with no more freedom than the data bear."""

import math

import numpy as np

from relflow import Array

from .densities import Gaussian, squared_lengths
from .failures import effective_count

_MOST_CLUSTERS = 12
_ROUNDS = 6
#: A density narrower than its target gives wild weights, while a slightly wider one costs little.
_WIDENING = 1.15
_MOST_VARIABLES_FOR_EIGENVECTORS = 200


def fit(u: Array, weights: Array, rng: np.random.Generator) -> list[tuple[float, Gaussian]]:
    """One Gaussian for each cluster of the points, with its share of the weight."""
    weights, capped = weights / weights.sum(), capped_weights(weights)
    labels = clusters(u, capped, rng)
    shares = np.bincount(labels, weights + capped) / 2
    return [(share, _gaussian(u[labels == k], capped[labels == k])) for k, share in enumerate(shares) if share > 1e-4]


def capped_weights(weights: Array) -> Array:
    """A few huge weights mark a region that needs more samples, but must not dictate every cluster's shape."""
    capped = np.minimum(weights, np.sort(weights)[-1 - min(math.isqrt(np.count_nonzero(weights)) // 3, 20)])
    return capped / capped.sum()


def clusters(u: Array, weights: Array, rng: np.random.Generator) -> Array:
    """Labels from weighted k-means. Splitting one region does no harm, so there are as many as the data can fix."""
    count = min(int(effective_count(weights) / (2 * u.shape[1] + 12)), _MOST_CLUSTERS)
    if count < 2:
        return np.zeros(len(u), dtype=int)
    centres = _scattered_centres(u, weights, count, rng)
    for _ in range(_ROUNDS):
        labels = np.argmax(u @ centres.T - squared_lengths(centres) / 2, axis=1)
        members = (labels == np.arange(len(centres))[:, None]) * weights
        members = members[members.any(axis=1)]
        centres = members @ u / members.sum(axis=1, keepdims=True)
    return labels


def _scattered_centres(u: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    """The seeding of k-means++ (Arthur and Vassilvitskii 2007), which favours a small region far from the rest."""
    squares, gaps, odds = squared_lengths(u), np.full(len(u), np.inf), weights
    chosen: list[int] = []
    while len(chosen) < count and odds.any():
        chosen.append(index := rng.choice(len(u), p=odds / odds.sum()))
        gaps = np.minimum(gaps, np.maximum(squares - 2 * u @ u[index] + squares[index], 0))
        odds = weights * gaps**2
    return u[chosen]


def _gaussian(u: Array, weights: Array) -> Gaussian:
    weights = weights / weights.sum()
    n, count, mean = u.shape[1], effective_count(weights), weights @ u
    offsets = (u - mean) * np.sqrt(weights)[:, None]
    basis = np.eye(n) if count > n * n / 2 else _telling_directions(offsets, mean, count)
    along, rank = offsets @ basis.T, len(basis)
    # Both variances lean toward 1, as if there were a few more points drawn from the standard normal density.
    variances, turn = np.linalg.eigh((count * along.T @ along + (rank + 2) * np.eye(rank)) / (count + rank + 1))
    left = squared_lengths(offsets).sum() - squared_lengths(along).sum()
    rest = (count * left + 10) / ((count - 1) * (n - rank) + 10) if rank < n else 1.0
    stds = np.sqrt(variances)
    widening = _WIDENING ** min(1, 4 / rank) if rank else 1.0
    return Gaussian(mean, turn.T @ basis, stds * widening, math.sqrt(rest))


def _telling_directions(offsets: Array, mean: Array, count: float) -> Array:
    """That of the mean, and any whose variance lies beyond the Marchenko–Pastur edge of pure noise."""
    n, directions = len(mean), mean[:, None]
    if n <= _MOST_VARIABLES_FOR_EIGENVECTORS:
        variances, axes = np.linalg.eigh(offsets.T @ offsets)
        directions = np.column_stack([mean, axes[:, variances > 1.1 * (1 + math.sqrt(n / count)) ** 2]])
    return np.linalg.qr(directions)[0].T
