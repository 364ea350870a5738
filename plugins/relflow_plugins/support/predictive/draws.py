"""Evenly spread standard normal points, and integrals over the uncertain parameters."""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array

from ..sampling.designs import Sobol
from ..stencil import Field

_POINTS = 2**12
_WIDE = 2.0


def normal_points(rng: np.random.Generator, count: int, size: int) -> Array:
    return Sobol(size, rng).take(count)


@dataclass(frozen=True)
class Draws:
    """Weighted points whose sum estimates a mean over standard normal space."""

    u: Array
    log_weights: Array

    @classmethod
    def around(cls, centre: Array, count: int, rng: np.random.Generator, wide: float = 1.0) -> "Draws":
        """Half about the origin and half about ``centre``; of each, every other one ``wide`` times as spread."""
        parts = [(mean, spread) for mean in (0 * centre, centre) for spread in (1.0, wide)]
        points = np.array_split(normal_points(rng, count, len(centre)), len(parts))
        u = np.vstack([mean + spread * z for (mean, spread), z in zip(parts, points, strict=True)])
        shares = [np.log(len(z) / count) for z in points]
        mixture = [share + _log_density(u, *part) for share, part in zip(shares, parts, strict=True)]
        return cls(u, _log_density(u, 0 * centre, 1.0) - scipy.special.logsumexp(mixture, axis=0) - np.log(count))

    @classmethod
    def for_failure(cls, beta: Field, centre: Array, rng: np.random.Generator, count: int = 4 * _POINTS) -> "Draws":
        """Draws that cover the parameters which contribute most to E[Φ(−β)], starting from a guess at them."""
        wide = _WIDE ** min(1.0, 2 / np.sqrt(len(centre)))
        for _ in range(3):
            draws = cls.around(centre, _POINTS, rng, wide)
            centre = scipy.special.softmax(draws.log_terms(beta(draws.u))) @ draws.u
        return cls.around(centre, count, rng, wide)

    def log_terms(self, betas: Array) -> Array:
        """Each point's share of E[Φ(−β)]. An undefined β has none."""
        return np.nan_to_num(self.log_weights + scipy.special.log_ndtr(-betas), nan=-1e300, neginf=-1e300)

    def mean_pf(self, betas: Array) -> float:
        return float(np.exp(scipy.special.logsumexp(self.log_terms(betas)) - scipy.special.logsumexp(self.log_weights)))


def _log_density(u: Array, mean: Array, spread: float) -> Array:
    return -(((u - mean) / spread) ** 2).sum(axis=1) / 2 - len(mean) * np.log(spread)
