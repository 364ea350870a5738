"""A change of scale for g that keeps its sign, so that values of many magnitudes make a smooth surface."""

from dataclasses import dataclass

import numpy as np

from relflow import Array


@dataclass(frozen=True)
class Warp:
    """asinh(g/width − shift), moved to pass through zero: linear around g = width·shift, logarithmic far from it.

    Snelson, Rasmussen and Ghahramani (2004), "Warped Gaussian processes".
    """

    width: float
    shift: float

    def __call__(self, g: Array) -> Array:
        return np.arcsinh(g / self.width - self.shift) + np.arcsinh(self.shift)

    def inverse(self, y: Array) -> Array:
        return self.width * (np.sinh(np.clip(y - np.arcsinh(self.shift), -300, 300)) + self.shift)

    def log_slope(self, g: Array) -> Array:
        return -np.log(self.width * np.hypot(1, g / self.width - self.shift))

    def with_derivatives(self, g: Array) -> tuple[Array, float, Array, Array]:
        """The warped values and the sum of ``log_slope``; then the derivatives of each, by log(width) and by shift."""
        scaled = g / self.width
        shifted = scaled - self.shift
        root = np.hypot(1.0, shifted)
        bend = shifted / root / root
        return (
            np.arcsinh(shifted) + np.arcsinh(self.shift),
            -np.log(self.width * root).sum(),
            np.array([-scaled / root, 1 / np.hypot(1.0, self.shift) - 1 / root]),
            np.array([bend @ scaled - len(g), bend.sum()]),
        )
