"""A quadratic through a star of runs around a centre."""

import copy
import itertools

import numpy as np

from relflow import Array, Surrogate


def star(dimension: int, cross_terms: bool) -> Array:
    """The centre, a unit step each way along every axis and, for cross terms, one between each pair of axes."""
    axes = np.eye(dimension)
    between = [(a + b) / np.sqrt(2) for a, b in itertools.combinations(axes, 2)] if cross_terms else []
    return np.vstack([np.zeros(dimension), axes, -axes, *between])


class Quadratic(Surrogate):
    """It is fitted to the points of a ``star``, moved and scaled, in that order."""

    def __init__(self, u: Array, g: Array) -> None:
        self.fit(u, g)

    def fit(self, u: Array, g: Array) -> None:
        n = u.shape[1]
        self._centre, self._value, step = u[0], g[0], u[1, 0] - u[0, 0]
        ahead, behind, between = g[1 : n + 1], g[n + 1 : 2 * n + 1], g[2 * n + 1 :]
        self._slopes = (ahead - behind) / (2 * step)
        self._bends = np.diag((ahead + behind - 2 * g[0]) / step**2)
        if len(between):
            i, j = np.triu_indices(n, 1)
            self._bends[i, j] = self._bends[j, i] = 2 * (between - self.predict(u[2 * n + 1 :])) / step**2

    def tangent(self) -> "Quadratic":
        """The tangent plane at the centre."""
        plane = copy.copy(self)
        plane._bends = np.zeros_like(self._bends)
        return plane

    def predict(self, u: Array) -> Array:
        offsets = u - self._centre
        return self._value + np.sum(offsets * (self._slopes + offsets @ self._bends / 2), axis=1)

    def gradient(self, u: Array) -> Array:
        return self._slopes + (u - self._centre) @ self._bends

    def hessian(self, u: Array) -> Array:
        return np.broadcast_to(self._bends, (len(u), *self._bends.shape))
