"""Sampling densities in standard normal space. Each knows its ratio to the standard normal density."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relflow import Array


@dataclass(frozen=True, eq=False)
class Gaussian:
    """It has the standard deviations ``stds`` along the orthonormal rows of ``axes``, and ``rest`` across them."""

    mean: Array
    axes: Array
    stds: Array
    rest: float = 1.0

    @classmethod
    def unit(cls, mean: Array) -> "Gaussian":
        return cls(mean, np.empty((0, len(mean))), np.empty(0))

    def shape(self, z: Array, rng: np.random.Generator) -> Array:
        """Its points, from standard normal ones."""
        return self.mean + self.rest * z + (z @ self.axes.T * (self.stds - self.rest)) @ self.axes

    def log_ratio(self, u: Array, squares: Array) -> Array:
        """``squares`` is the squared length of each point."""
        shift = u @ self.mean - self.mean @ self.mean / 2
        if not len(self.stds) and self.rest == 1:
            return shift
        along = u @ self.axes.T - self.axes @ self.mean
        distance = (squares - 2 * shift) / self.rest**2 + along**2 @ (self.stds**-2 - self.rest**-2)
        volume = np.log(self.stds).sum() + (len(self.mean) - len(self.stds)) * math.log(self.rest)
        return (squares - distance) / 2 - volume


@dataclass(frozen=True)
class Shell:
    """Every direction alike, at a squared radius that is χ² with ``freedom`` degrees. It looks all round."""

    freedom: float

    def shape(self, z: Array, rng: np.random.Generator) -> Array:
        if self.freedom == z.shape[1]:
            return z
        return z * np.sqrt(rng.chisquare(self.freedom, len(z)) / squared_lengths(z))[:, None]

    def log_ratio(self, u: Array, squares: Array) -> Array:
        n = u.shape[1]
        return (self.freedom - n) / 2 * np.log(squares / 2) + math.lgamma(n / 2) - math.lgamma(self.freedom / 2)


Part = tuple[float, Gaussian | Shell]


class Mixture:
    """``parts`` are densities with their relative shares."""

    def __init__(self, dimension: int, parts: Sequence[Part]) -> None:
        self._dimension = dimension
        self._parts = [part for share, part in parts if share > 0]
        self._shares = np.array([share for share, _ in parts if share > 0], dtype=float)
        self._shares /= self._shares.sum()

    @property
    def plain_share(self) -> float:
        """The share of the standard normal density itself. No weight can exceed its inverse."""
        return float(self._shares @ [part == Shell(self._dimension) for part in self._parts])

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        u = rng.standard_normal((count, self._dimension))
        labels = rng.choice(len(self._parts), count, p=self._shares)
        for label, part in enumerate(self._parts):
            rows = np.flatnonzero(labels == label)
            u[rows] = part.shape(u[rows], rng)
        return u

    def log_ratio(self, u: Array) -> Array:
        """Minus the logarithm of each point's importance weight."""
        squares = squared_lengths(u)
        # In place, as fresh arrays of this size cost more than the arithmetic.
        terms = np.empty((len(self._parts), len(u)))
        for row, part in zip(terms, self._parts, strict=True):
            row[:] = part.log_ratio(u, squares)
        top = terms.max(axis=0)
        terms -= top
        return top + np.log(self._shares @ np.exp(terms, out=terms))


def scouts(dimension: int, beta: float) -> Shell:
    """At least one point in twenty lands beyond any plane at the distance ``beta``, in any dimension."""
    return Shell(max((beta + 1) ** 2, dimension * beta**2 / 2.7, dimension + beta**2 + 4))


def guarded(parts: Sequence[tuple[float, Gaussian]], total: float) -> list[Part]:
    """Each Gaussian with a twin of unit variance, whose longer tails keep the weights' variance finite."""
    shaped: list[Part] = [(0.75 * total * share, part) for share, part in parts]
    return shaped + [(0.25 * total * share, Gaussian.unit(part.mean)) for share, part in parts]


def squared_lengths(u: Array) -> Array:
    return np.einsum("ij,ij->i", u, u)
