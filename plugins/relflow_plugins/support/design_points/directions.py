"""Fixed, well-spread directions in which to look for failure. They are the same for every seed."""

import functools
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from relflow import Array

from .batches import MOST_NUMBERS, axis_blocks


@functools.lru_cache(maxsize=16)
def spread_directions(dimension: int, count: int) -> Array:
    """Unit vectors in opposite pairs: the main diagonal, then the axes if they fit, then scattered ones."""
    if dimension == 1:
        half = np.ones((1, 1))
    elif dimension == 2:
        angles = np.pi / 4 + np.arange(count // 2) * np.pi / (count // 2)
        half = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        axes = np.eye(dimension)[: dimension if count > 2 * dimension + 2 else 0]
        scattered = np.random.default_rng(dimension).standard_normal((count // 2 - 1 - len(axes), dimension))
        half = np.concatenate([np.ones((1, dimension)), axes, scattered])
    half = half / np.linalg.norm(half, axis=1, keepdims=True)
    directions = np.concatenate([half, -half])
    directions.flags.writeable = False
    return directions


def spread_blocks(dimension: int, count: int) -> Iterator[Array]:
    """The rows of ``spread_directions``, in the same order, without holding very many axes at once."""
    if count <= 2 * dimension + 2 or count * dimension <= MOST_NUMBERS:
        yield spread_directions(dimension, count)
        return
    for sign, slanting in zip((1, -1), np.split(spread_directions(dimension, count - 2 * dimension), 2), strict=True):
        yield slanting[:1]
        yield from axis_blocks(dimension, sign)
        yield slanting[1:]


@functools.lru_cache(maxsize=16)
def scattered_signs(dimension: int, count: int) -> Array:
    """Rows of ±1. Each is as long as a typical standard normal point, and has the same second moments."""
    signs = np.random.default_rng(dimension).choice([-1.0, 1.0], (count, dimension))
    signs.flags.writeable = False
    return signs


@functools.lru_cache(maxsize=16)
def even_sample(dimension: int, count: int) -> Array:
    """Standard normal points in which each column passes through its whole range in equal steps of probability."""
    quantiles = np.array([NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)])
    points = np.random.default_rng(dimension).permuted(np.tile(quantiles[:, None], dimension), axis=0)
    points.flags.writeable = False
    return points
