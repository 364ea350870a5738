"""One random variable."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from .._arrays import Array


class Distribution(ABC):
    """A continuous distribution, defined by its map from a standard normal variable."""

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """The x with F(x) = Φ(u)."""

    @abstractmethod
    def to_normal(self, x: Array) -> Array:
        """The u with Φ(u) = F(x)."""

    @abstractmethod
    def log_pdf(self, x: Array) -> Array:
        """The logarithm of the density."""

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        """Fill ``out`` with independent draws."""
        out[...] = self.from_normal(rng.standard_normal(out.shape))

    @cached_property
    def mean(self) -> float:
        nodes, weights = np.polynomial.hermite_e.hermegauss(80)
        return float(self.from_normal(nodes) @ weights / weights.sum())
