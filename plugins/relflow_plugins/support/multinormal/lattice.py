"""Rank-one lattice rules on the unit cube, built component by component as by Nuyens and Cools (2006)."""

import functools

import numpy as np

from relflow import Array

#: Prime numbers of points, each with a primitive root.
SIZES = {257: 3, 1021: 10, 4093: 2, 16381: 2}
#: Up to this dimension a smooth change of variable pays. Beyond it, its own variation costs more than it gains.
_MOST_SMOOTHED = 3


def lattice(size: int, shift: Array) -> tuple[Array, Array]:
    """Shifted points, and weights whose mean is one."""
    points = (np.outer(np.arange(size), _generator(size, len(shift))) / size + shift) % 1
    if len(shift) > _MOST_SMOOTHED:
        return np.abs(2 * points - 1), np.ones(size)
    turns = 2 * np.pi * points
    return points - np.sin(turns) / (2 * np.pi), np.prod(1 - np.cos(turns), axis=1)


@functools.lru_cache(maxsize=256)
def _generator(size: int, dimension: int) -> Array:
    powers, kernel = _cycle(size)
    spectrum, product, chosen = np.fft.rfft(kernel), np.ones(size - 1), []
    for axis in range(dimension):
        errors = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), size - 1)
        # Exact ties are common. Rounding must not settle them, or the rule would differ between machines.
        best = int(np.argmax(errors <= errors.min() + 1e-9))
        product = product * (1 + 0.5 / (axis + 1) * np.roll(kernel, -best))
        chosen.append(powers[best])
    return np.array(chosen)


@functools.cache
def _cycle(size: int) -> tuple[Array, Array]:
    powers = np.array([pow(SIZES[size], exponent, size) for exponent in range(size - 1)], dtype=float)
    shares = powers / size
    return powers, 2 * np.pi**2 * (shares**2 - shares + 1 / 6)
