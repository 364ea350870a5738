"""Distances between points, and designs that spread points out."""

import numpy as np

from relflow import Array


def squared_norms(points: Array) -> Array:
    return np.einsum("ij,ij->i", points, points)


def squared_distances(a: Array, b: Array) -> Array:
    """A row for each point of ``a``. One matrix product is several times quicker than SciPy's ``cdist``."""
    left = np.column_stack([a, squared_norms(a), np.ones(len(a))])
    right = np.column_stack([-2 * b, np.ones(len(b)), squared_norms(b)])
    squares = left @ right.T
    return np.abs(squares, out=squares)


def distances(a: Array, b: Array) -> Array:
    squares = squared_distances(a, b)
    return np.sqrt(squares, out=squares)


def unit(vectors: Array) -> Array:
    return vectors / np.sqrt(np.maximum(squared_norms(vectors), 1e-300))[:, None]


def spread_directions(count: int, dimension: int, rng: np.random.Generator) -> Array:
    """Unit vectors, each as far as may be from those before it."""
    candidates = unit(rng.standard_normal((min(30 * count, 2000 + count), dimension)))
    nearness = np.full(len(candidates), -1.0)
    chosen = []
    for _ in range(count):
        chosen.append(int(nearness.argmin()))
        nearness = np.maximum(nearness, candidates @ candidates[chosen[-1]])
    return candidates[chosen]


def first_design(count: int, dimension: int, rng: np.random.Generator) -> Array:
    """The origin, then points all around it, out to where structures tend to fail."""
    radii = rng.permutation(np.linspace(2, 4.5, count - 1)) * max(1, np.sqrt(dimension) / 3)
    # One variable far out on its own is what makes a model crash: a negative thickness, say.
    points = np.clip(spread_directions(count - 1, dimension, rng) * radii[:, None], -4, 4)
    return np.vstack([np.zeros(dimension), points])
