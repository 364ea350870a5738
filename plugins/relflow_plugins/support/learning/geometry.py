"""Distances between points, and designs that spread points out."""

import numpy as np

from relflow import Array

from ..sampling.densities import squared_lengths


class Landmarks:
    """Points that others are measured from. One matrix product is several times quicker than SciPy's ``cdist``."""

    def __init__(self, points: Array) -> None:
        self._terms = np.column_stack([-2 * points, np.ones(len(points)), squared_lengths(points)]).T

    def squared_distances(self, a: Array) -> Array:
        """A row for each point of ``a``."""
        squares = np.column_stack([a, squared_lengths(a), np.ones(len(a))]) @ self._terms
        return np.abs(squares, out=squares)


def squared_distances(a: Array, b: Array) -> Array:
    return Landmarks(b).squared_distances(a)


def distances(a: Array, b: Array) -> Array:
    squares = squared_distances(a, b)
    return np.sqrt(squares, out=squares)


def unit(vectors: Array) -> Array:
    return vectors / np.sqrt(np.maximum(squared_lengths(vectors), 1e-300))[:, None]


def spread_out(points: Array, count: int, least_gap: float = 0) -> list[int]:
    """The rows of up to ``count`` points, each as far as may be from those before it."""
    chosen: list[int] = []
    gaps = np.full(len(points), np.inf)
    while len(chosen) < count and gaps.max(initial=0) > least_gap**2:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, squared_lengths(points - points[chosen[-1]]))
    return chosen


def first_design(count: int, dimension: int, rng: np.random.Generator) -> Array:
    """The origin, then points all around it, out to where structures tend to fail."""
    radii = rng.permutation(np.linspace(2, 4.5, count - 1)) * max(1, np.sqrt(dimension) / 3)
    candidates = unit(rng.standard_normal((min(30 * count, 500 + count), dimension)))
    # With one variable there are only two directions, which are then used in turn.
    directions = candidates[np.resize(spread_out(candidates, count - 1, 1e-6), count - 1)]
    # One variable far out on its own is what makes a model crash: a negative thickness, say.
    points = np.clip(directions * radii[:, None], -4, 4)
    return np.vstack([np.zeros(dimension), points])
