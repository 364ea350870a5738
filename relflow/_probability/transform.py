"""The joint distribution of a problem, as a map from independent standard normal variables."""

from abc import ABC, abstractmethod

import numpy as np

from .._arrays import Array


class Transform(ABC):
    """Both spaces have a row for each point and a column for each of ``problem.names``."""

    dimension: int
    #: Whether each column of x depends on the same column of u alone.
    independent: bool = False
    #: Sentences for the reader of a result, such as an approximation that the transform makes.
    remarks: tuple[str, ...] = ()

    @abstractmethod
    def to_x(self, u: Array) -> Array:
        """Physical points from standard normal ones."""

    @abstractmethod
    def to_u(self, x: Array) -> Array:
        """Standard normal points from physical ones."""

    @abstractmethod
    def log_pdf(self, x: Array) -> Array:
        """The logarithm of the joint density at each physical point."""

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Independent physical points, drawn in the quickest way."""
        return self.to_x(rng.standard_normal((count, self.dimension)))
