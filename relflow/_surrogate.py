"""What a surrogate plugin provides."""

from abc import ABC, abstractmethod

import numpy as np

from ._arrays import Array

# Long steps, in standard deviations: a fitted surface is smooth, but its last digits are often noise.
_GRADIENT_STEP = 2e-3
_HESSIAN_STEP = 2e-2


class Surrogate(ABC):
    """A cheap stand-in for one limit state. ``u`` has a row for each point of standard normal space.

    Only ``fit`` and ``predict`` are required. relflow chooses the runs, cross-validates, and checks the answer
    against the true model.
    """

    @abstractmethod
    def fit(self, u: Array, g: Array) -> None:
        """Learn the finite values ``g`` at the rows of ``u``. It is called again, with all the runs, as they grow."""

    @abstractmethod
    def predict(self, u: Array) -> Array:
        """The value at each row of ``u``."""

    def spread(self, u: Array) -> Array | None:
        """The standard deviation of each prediction, or None if there is none. ``active_learning`` needs it."""
        return None

    def gradient(self, u: Array) -> Array:
        """Shaped (points, n). By default, central differences of ``predict``."""
        moves = _GRADIENT_STEP * np.eye(u.shape[1])
        return np.array([self.predict(point + moves) - self.predict(point - moves) for point in u]) / (
            2 * _GRADIENT_STEP
        )

    def hessian(self, u: Array) -> Array:
        """Shaped (points, n, n). By default, central differences of ``gradient``."""
        moves = _HESSIAN_STEP * np.eye(u.shape[1])
        changes = np.array([self.gradient(point + moves) - self.gradient(point - moves) for point in u])
        return (changes + changes.transpose(0, 2, 1)) / (4 * _HESSIAN_STEP)
