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

    def derivatives(self, g: Array) -> tuple[Array, Array]:
        """Of each warped value, and of the sum of ``log_slope``, by the logarithm of the width and by the shift."""
        scaled = g / self.width
        root = np.hypot(1, scaled - self.shift)
        bend = (scaled - self.shift) / root / root
        of_values = np.array([-scaled / root, 1 / np.hypot(1, self.shift) - 1 / root])
        return of_values, np.array([bend @ scaled - len(g), bend.sum()])
