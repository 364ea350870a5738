"""Composite Gauss–Legendre quadrature."""

import functools

import numpy as np

from relflow import Array


def panels(low: float, high: float, count: int = 64) -> tuple[Array, Array]:
    """Nodes and weights for an integral from ``low`` to ``high``."""
    nodes, weights = _rule()
    half = (high - low) / (2 * count)
    centres = low + half * (2 * np.arange(count) + 1)
    return (centres[:, None] + half * nodes).ravel(), np.tile(half * weights, count)


@functools.cache
def _rule() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(12)
