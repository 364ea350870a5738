"""What a surrogate plugin provides."""

from abc import ABC, abstractmethod

from ._arrays import Array


class Surrogate(ABC):
    """A cheap stand-in for one limit state, in standard normal space."""

    @abstractmethod
    def fit(self, u: Array, g: Array) -> None:
        """Learn the values ``g`` at the rows of ``u``."""

    @abstractmethod
    def predict(self, u: Array) -> Array:
        """The value at each row of ``u``."""
