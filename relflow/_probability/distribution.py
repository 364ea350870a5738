"""One random variable."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._arrays import Array
from .._frozen import FrozenDict
from .quadrature import hermite_coefficients, moments_of


class Distribution(ABC):
    """A continuous distribution, defined by its map from a standard normal variable.

    The three abstract methods take arrays of any shape, pass NaN through, and raise no NumPy warning. The rest
    follows from them; override ``moments`` and ``sample`` where there is a closed form or a quicker way.
    """

    # relflow fills in these five.
    family: str | None = None
    unit: str | None = None
    #: The family's own parameters, however the variable was written.
    parameters: Mapping[str, float] = FrozenDict()
    #: For a distribution fitted to data: how well it fits.
    fit: Mapping[str, Any] | None = None
    #: Reasons to doubt any result that rests on this distribution, such as a poor fit.
    doubts: tuple[str, ...] = ()

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """The x with F(x) = Φ(u). An infinite u gives that end of the support."""

    @abstractmethod
    def to_normal(self, x: Array) -> Array:
        """The u with Φ(u) = F(x): infinite outside the support."""

    @abstractmethod
    def log_pdf(self, x: Array) -> Array:
        """The logarithm of the density: −inf outside the support."""

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        """Fill the contiguous array ``out`` with independent draws."""
        out[...] = self.from_normal(rng.standard_normal(out=out))

    def moments(self) -> tuple[float, float, float, float]:
        """Mean, standard deviation, skewness and kurtosis (3 for a normal). One that does not exist is not finite."""
        return moments_of(self.from_normal)

    @cached_property
    def _moments(self) -> tuple[float, ...]:
        with np.errstate(all="ignore"):
            return tuple(map(float, self.moments()))

    @cached_property
    def _hermite(self) -> Array:
        return hermite_coefficients(self.from_normal, self.std)

    @cached_property
    def mean(self) -> float:
        return self._moments[0]

    @cached_property
    def std(self) -> float:
        return self._moments[1]

    @cached_property
    def skewness(self) -> float:
        return self._moments[2]

    @cached_property
    def kurtosis(self) -> float:
        return self._moments[3]

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value, either of which may be infinite."""
        low, high = self.from_normal(np.array([-np.inf, np.inf]))
        return float(low), float(high)

    def cdf(self, x: ArrayLike) -> Array:
        return scipy.special.ndtr(self.to_normal(np.asarray(x, dtype=float)))

    def sf(self, x: ArrayLike) -> Array:
        """1 − F(x), with full relative accuracy in the upper tail."""
        return scipy.special.ndtr(-self.to_normal(np.asarray(x, dtype=float)))

    def pdf(self, x: ArrayLike) -> Array:
        return np.exp(self.log_pdf(np.asarray(x, dtype=float)))

    def quantile(self, probability: ArrayLike) -> Array:
        return self.from_normal(np.asarray(scipy.special.ndtri(probability)))
