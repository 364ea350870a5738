"""A limit state as active learning sees it: means and errors, on any scale that keeps the sign of g."""

from abc import ABC, abstractmethod

import numpy as np

from relflow import Array, MethodError, Surrogate

from .geometry import squared_distances

#: How many of the latest runs say how good a surrogate's own spread is.
_RECENT = 6


class Posterior(ABC):
    """It may consist of several ``parts``, each with a column of its own, which ``join`` puts together."""

    @property
    def parts(self) -> int:
        return 1

    def join(self, columns: Array) -> Array:
        return columns[:, 0]

    def leads(self, rng: np.random.Generator) -> Array | None:
        """Points to run before any others, the best first, if there are such."""
        return None

    @abstractmethod
    def fit(self, u: Array, g: Array) -> None: ...

    @abstractmethod
    def means(self, u: Array) -> Array: ...

    @abstractmethod
    def moments(self, u: Array) -> tuple[Array, Array]:
        """The means and the standard deviations."""

    @abstractmethod
    def covariance(self, u: Array, part: int) -> Array:
        """Among the points, up to a factor for each point."""


class CheckedSpread(Posterior):
    """Any surrogate with a spread. Few spreads are honest, so it is widened by how far the latest runs fell from it."""

    def __init__(self, surrogate: Surrogate) -> None:
        self._surrogate = surrogate
        self._count = 0
        self._misses = np.empty(0)

    def fit(self, u: Array, g: Array) -> None:
        if not self._count:
            self._misses = np.array([0.2 * g.std()])
        elif len(g) > self._count:
            self._note_misses(u[self._count :], g[self._count :])
        self._count = len(g)
        self._surrogate.fit(u, g)

    def means(self, u: Array) -> Array:
        return predicted(self._surrogate, u)[:, None]

    def moments(self, u: Array) -> tuple[Array, Array]:
        spread = self._surrogate.spread(u)
        assert spread is not None
        return self.means(u), np.sqrt(np.square(spread) + np.mean(self._misses**2))[:, None]

    def covariance(self, u: Array, part: int) -> Array:
        return np.exp(-squared_distances(u, u) / (2 * u.shape[1]))

    def _note_misses(self, u: Array, g: Array) -> None:
        mean, std = (column[:, 0] for column in self.moments(u))
        # An error far from the limit state changes no outcome.
        telling = (np.abs(mean) <= 5 * std) | ((mean <= 0) != (g <= 0))
        misses = np.where(telling, g - mean, np.minimum(np.abs(g - mean), np.sqrt(np.mean(self._misses**2))))
        self._misses = np.concatenate([self._misses, misses])[-max(_RECENT, len(g)) :]


def predicted(surrogate: Surrogate, u: Array) -> Array:
    """The surrogate's values, checked, as it may be a stranger's."""
    values = np.asarray(surrogate.predict(u), float)
    if values.size != len(u) or np.isnan(values).any():
        raise MethodError(
            f"The surrogate {type(surrogate).__name__} must predict one number for each point, and never NaN."
        )
    return values.reshape(len(u))
