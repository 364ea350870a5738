"""The covariance of the kriging surrogate: a Matérn 5/2 term beside polynomial trends, each with its own weight."""

from dataclasses import dataclass

import numpy as np

from relflow import Array

from .geometry import distances, squared_norms

#: Matérn; linear in u; linear in x; squares of u; products of x.
TERMS = 5


@dataclass(frozen=True)
class Inputs:
    """The same points in standard normal space, and as physical values shifted and scaled to a like range."""

    u: Array
    x: Array

    def __getitem__(self, rows: Array | slice) -> "Inputs":
        return Inputs(self.u[rows], self.x[rows])

    def joined(self, other: "Inputs") -> "Inputs":
        return Inputs(np.vstack([self.u, other.u]), np.vstack([self.x, other.x]))


class Kernel:
    """``parameters`` holds logarithms: of the terms' weights, the correlation length, and each variable's relevance."""

    def __init__(self, parameters: Array) -> None:
        self._weights = np.exp(parameters[:TERMS])
        self._relevance = np.exp(parameters[TERMS + 1 :]) / np.sqrt(len(parameters) - TERMS - 1)
        self._stretch = self._relevance * np.sqrt(5) / np.exp(parameters[TERMS])

    @classmethod
    def isotropic(cls, dimension: int, matern: float, quadratic: float, length: float) -> "Kernel":
        """With linear trends of weight one. The other figures are logarithms."""
        return cls(np.concatenate([[matern, 0, 0, quadratic, quadratic, length], np.zeros(dimension)]))

    def __call__(self, a: Inputs, b: Inputs) -> Array:
        matern, *_, products = self._weights
        covariance = _matern(self._distance(a, b))
        covariance *= matern
        covariance += self._trend(a) @ self._trend(b).T
        inner = self._for_products(a) @ self._for_products(b).T
        inner *= inner
        inner *= products
        covariance += inner
        return covariance

    def diagonal(self, a: Inputs) -> Array:
        matern, *_, products = self._weights
        return matern + squared_norms(self._trend(a)) + products * squared_norms(self._for_products(a)) ** 2

    def gradient(self, a: Inputs, against: Array) -> Array:
        """The derivative of ``sum(against * self(a, a))`` by each parameter, for a symmetric ``against``."""
        matern, *trends, products = self._weights
        distance, stretched = self._distance(a, a), a.u * self._stretch
        decay = against * np.exp(-distance) * matern
        slope = decay * (1 + distance) / 3
        by_stretch = 2 * (_forms(stretched, slope) - slope.sum(axis=1) @ stretched**2)
        by_trend = [weight * _forms(basis, against) for weight, basis in zip(trends, self._bases(a), strict=True)]
        scaled = self._for_products(a)
        by_products = products * _forms(scaled, against * (scaled @ scaled.T))
        by_weight = [np.vdot(decay, 1 + distance + distance**2 / 3), *(t.sum() for t in by_trend), by_products.sum()]
        by_relevance = by_stretch + 2 * sum(by_trend) + 4 * by_products
        return np.concatenate([by_weight, [-by_stretch.sum()], by_relevance])

    def _distance(self, a: Inputs, b: Inputs) -> Array:
        return distances(a.u * self._stretch, b.u * self._stretch)

    def _bases(self, a: Inputs) -> list[Array]:
        return [a.u * self._relevance, a.x * self._relevance, (a.u**2 - 1) * (self._relevance / 3)]

    def _trend(self, a: Inputs) -> Array:
        scaled = [basis * np.sqrt(weight) for weight, basis in zip(self._weights[1:-1], self._bases(a), strict=True)]
        return np.hstack([np.full((len(a.u), 1), 3.0), *scaled])

    def _for_products(self, a: Inputs) -> Array:
        return a.x * (self._relevance / np.sqrt(3))


def _matern(distance: Array) -> Array:
    polynomial = distance / 3
    polynomial += 1
    polynomial *= distance
    polynomial += 1
    polynomial *= np.exp(np.negative(distance, out=distance), out=distance)
    return polynomial


def _forms(columns: Array, matrix: Array) -> Array:
    return np.einsum("ij,ij->j", columns, matrix @ columns)
