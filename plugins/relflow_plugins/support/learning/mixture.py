"""A mixture of round Gaussians, as a density for importance sampling in standard normal space."""

from dataclasses import dataclass

import numpy as np

from relflow import Array

from .geometry import squared_distances, squared_norms

_MOST_CLUSTERS = 12


@dataclass(frozen=True)
class Mixture:
    centres: Array
    variances: Array
    shares: Array

    @classmethod
    def around(cls, centres: Array, variance: float = 1.0) -> "Mixture":
        return cls(centres, np.full(len(centres), variance), np.full(len(centres), 1 / len(centres)))

    def blend(self, other: "Mixture", share: float) -> "Mixture":
        """A mixture that draws ``share`` of its points from ``other``."""
        return Mixture(
            np.vstack([self.centres, other.centres]),
            np.concatenate([self.variances, other.variances]),
            np.concatenate([self.shares * (1 - share), other.shares * share]),
        )

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Points, and for each the standard normal density over this one."""
        which = rng.choice(len(self.shares), count, p=self.shares)
        dimension = self.centres.shape[1]
        u = self.centres[which] + np.sqrt(self.variances)[which, None] * rng.standard_normal((count, dimension))
        logs = squared_distances(self.centres, u) / (-2 * self.variances[:, None])
        logs += (np.log(self.shares) - dimension / 2 * np.log(self.variances))[:, None]
        top = logs.max(axis=0)
        return u, np.exp(-squared_norms(u) / 2 - top) / np.exp(logs - top).sum(axis=0)


def fit_mixture(points: Array, weights: Array, rng: np.random.Generator) -> Mixture:
    """Gaussians on the clusters of weighted points, each with a twin of unit variance that keeps weights bounded."""
    dimension = points.shape[1]
    weights = weights / weights.sum()
    clusters = int(np.clip(effective_count(weights) / (2 * dimension + 8), 1, _MOST_CLUSTERS))
    members = _cluster(points, weights, clusters, rng) * weights
    mass = members.sum(axis=1)
    centres = members @ points / mass[:, None]
    scatter = (members * squared_distances(centres, points)).sum(axis=1) / mass / dimension
    counts = mass**2 / squared_norms(members)
    variances = (scatter * counts + 1) / (counts + 1)
    # Small clusters get more than their due, so that a minor failure mode is not forgotten.
    shares = mass**0.7 / np.sum(mass**0.7)
    fitted = Mixture(centres, variances * (1 + 0.5 / dimension), shares)
    return fitted.blend(Mixture(centres, np.maximum(variances, 1), shares), 0.3)


def effective_count(weights: Array) -> float:
    top = weights.max(initial=0)
    return float(np.sum(weights / top) ** 2 / np.sum((weights / top) ** 2)) if top > 0 else 0.0


def _cluster(points: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    """Weighted k-means++ (Arthur and Vassilvitskii 2007): a row of flags for each cluster.

    scikit-learn's takes longer to import than most runs take altogether.
    """
    chosen, gap = [], np.ones(len(points))
    for index in range(count):
        odds = np.sqrt(weights) * gap**2 + 1e-300
        chosen.append(min(int(np.searchsorted(np.cumsum(odds), rng.random() * odds.sum())), len(points) - 1))
        to_new = squared_norms(points - points[chosen[-1]])
        gap = np.minimum(gap, to_new) if index else to_new
    centres = points[chosen]
    for _ in range(4):
        flags = squared_distances(points, centres).argmin(axis=1) == np.arange(len(centres))[:, None]
        flags = flags[flags @ weights > 1e-12]
        centres = (flags * weights) @ points / (flags @ weights)[:, None]
    return flags
