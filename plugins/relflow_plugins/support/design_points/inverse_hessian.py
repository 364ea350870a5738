"""The matrix that a quasi-Newton search builds up, in memory that grows with the variables and not their square."""

import numpy as np

from relflow import Array

from .batches import MOST_NUMBERS


class InverseHessian:
    """The identity plus symmetric updates of rank two. A small one is summed, which makes its products quicker."""

    def __init__(self, dimension: int) -> None:
        self._matrix = np.eye(dimension) if dimension**2 <= MOST_NUMBERS else None
        self._updates: list[tuple[Array, Array]] = []

    def add(self, first: Array, second: Array) -> None:
        if self._matrix is None:
            self._updates.append((first, second))
        else:
            cross = np.multiply.outer(first, second)
            self._matrix = self._matrix + cross + cross.T

    def dot(self, vector: Array) -> Array:
        if self._matrix is not None:
            return self._matrix.dot(vector)
        return vector + sum(first * second.dot(vector) + second * first.dot(vector) for first, second in self._updates)
