"""The covariance of the kriging surrogate: a Matérn 5/2 term beside polynomial trends, each with its own weight."""

from collections.abc import Callable

import numpy as np

from relflow import Array

from ..sampling.densities import squared_lengths
from .geometry import Landmarks

#: Matérn; linear in u; linear in x; squares of u; products of x.
TERMS = 5
#: The variance of the constant term, which the other weights are relative to.
_CONSTANT = 9.0

#: Points in the form in which a kernel multiplies others by them.
Prepared = tuple[Landmarks, Array, Array]


class Inputs:
    """The same points in standard normal space, and as physical values shifted and scaled to a like range."""

    def __init__(self, u: Array, x: Array, trends: Array | None = None) -> None:
        self.u, self.x, self._trends = u, x, trends

    def __getitem__(self, rows: Array | slice) -> "Inputs":
        return Inputs(self.u[rows], self.x[rows])

    def joined(self, other: "Inputs") -> "Inputs":
        return Inputs(np.vstack([self.u, other.u]), np.vstack([self.x, other.x]))

    def blocks(self, size: int) -> list["Inputs"]:
        if len(self.u) <= size:
            return [self]
        slices = (slice(start, start + size) for start in range(0, len(self.u), size))
        return [Inputs(self.u[rows], self.x[rows], self.trends[rows]) for rows in slices]

    @property
    def trends(self) -> Array:
        if self._trends is None:
            self._trends = np.hstack([self.u, self.x, (self.u**2 - 1) / 3])
        return self._trends


class Kernel:
    """``parameters`` are logarithms: of the terms' weights, the correlation length, and each variable's relevance."""

    def __init__(self, parameters: Array) -> None:
        values = np.exp(parameters)
        relevance = values[TERMS + 1 :] / (len(values) - TERMS - 1) ** 0.5
        self._matern = values[0]
        self._stretch = relevance * (5**0.5 / values[TERMS])
        self._trends = (values[1 : TERMS - 1, None] * relevance**2).ravel()
        self._products = relevance**2 * (values[TERMS - 1] ** 0.5 / 3)

    @classmethod
    def isotropic(cls, dimension: int, matern: float, quadratic: float, length: float) -> "Kernel":
        """With linear trends of weight one. The other figures are logarithms."""
        return cls(np.concatenate([[matern, 0, 0, quadratic, quadratic, length], np.zeros(dimension)]))

    def __call__(self, a: Inputs, b: Inputs) -> Array:
        return self.across(a, self.prepared(b))

    def prepared(self, b: Inputs) -> Prepared:
        return Landmarks(b.u * self._stretch), (b.trends * self._trends).T, (b.x * self._products).T

    def across(self, a: Inputs, b: Prepared) -> Array:
        # In place, as this is where predictions spend their time.
        landmarks, trends, products = b
        work = landmarks.squared_distances(a.u * self._stretch)
        distance = np.sqrt(work, out=work)
        covariance = distance * (self._matern / 3)
        covariance += self._matern
        covariance *= distance
        covariance += self._matern
        covariance *= np.exp(np.negative(distance, out=work), out=work)
        covariance += np.matmul(a.trends, trends, out=work)
        covariance += np.square(np.matmul(a.x, products, out=work), out=work)
        covariance += _CONSTANT
        return covariance

    def diagonal(self, a: Inputs) -> Array:
        return _CONSTANT + self._matern + a.trends**2 @ self._trends + (a.x**2 @ self._products) ** 2

    def with_gradient(self, a: Inputs) -> tuple[Array, Callable[[Array], Array]]:
        """``self(a, a)``, and a function of a symmetric W: the derivative of sum(W·covariance) by each parameter."""
        stretched = a.u * self._stretch
        lengths = squared_lengths(stretched)
        squares = np.abs(lengths + lengths[:, None] - 2 * stretched @ stretched.T)
        distance = np.sqrt(squares)
        decay = self._matern * np.exp(-distance)
        slope = decay * (1 + distance)
        matern, inner = slope + decay * squares / 3, (a.x * self._products) @ a.x.T

        def gradient(against: Array) -> Array:
            pulled = against * slope
            by_stretch = (_forms(stretched, pulled) - pulled.sum(axis=1) @ stretched**2) * (2 / 3)
            by_trend = (self._trends * _forms(a.trends, against)).reshape(3, -1)
            by_products = self._products * _forms(a.x, against * inner)
            by_relevance = by_stretch + 2 * by_trend.sum(axis=0) + 4 * by_products
            ends = [by_products.sum(), -by_stretch.sum()]
            return np.concatenate([[np.vdot(against, matern)], by_trend.sum(axis=1), ends, by_relevance])

        return matern + (a.trends * self._trends) @ a.trends.T + inner**2 + _CONSTANT, gradient


def _forms(columns: Array, matrix: Array) -> Array:
    return (columns * (matrix @ columns)).sum(axis=0)
