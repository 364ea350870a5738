"""Sampling densities that can be blended, and refitted to what they find."""

from dataclasses import dataclass

import numpy as np

from relflow import Array

from ..sampling.densities import Gaussian, Mixture, Part, Shell, guarded
from ..sampling.fitting import fit


@dataclass(frozen=True)
class Density:
    dimension: int
    parts: list[Part]

    @classmethod
    def wide(cls, dimension: int) -> "Density":
        """The standard normal density, which bounds every weight, and two that reach further in all directions."""
        return cls(dimension, [(1 / 3, Shell(dimension + more)) for more in (0, 7, 18)])

    @classmethod
    def around(cls, centres: Array) -> "Density":
        return cls(centres.shape[1], [(1 / len(centres), Gaussian.unit(centre)) for centre in centres])

    @classmethod
    def fitted(cls, u: Array, weights: Array, rng: np.random.Generator, most: int = 1500) -> "Density":
        """To the first ``most`` of these weighted points: one step of the cross-entropy method."""
        most = max(most, 40 * u.shape[1])
        clusters = fit(u[:most], weights[:most], rng)
        # Small clusters get more than their due, so that a minor failure mode is not forgotten.
        parts = [(share**0.7, gaussian) for share, gaussian in clusters]
        return cls(u.shape[1], guarded(parts, 1 / sum(share for share, _ in parts)))

    def blend(self, other: "Density", share: float) -> "Density":
        """A density that draws ``share`` of its points from ``other``."""
        own = [(each * (1 - share), part) for each, part in self.parts]
        return Density(self.dimension, own + [(each * share, part) for each, part in other.parts])

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Points, and for each the standard normal density over this one."""
        mixture = Mixture(self.dimension, self.parts)
        u = mixture.draw(rng, count)
        return u, np.exp(-mixture.log_ratio(u))
