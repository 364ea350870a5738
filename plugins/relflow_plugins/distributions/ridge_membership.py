"""The ridge shape of fuzzy failure."""

import numpy as np
import scipy

from relflow import Array

from ..support.membership import Band, membership_family
from ..support.probability.tails import normal_of


class Ridge(Band):
    """Fuzzy failure whose membership falls along half a sine wave, from 1 at `failed` to 0 at `safe`."""

    def from_normal(self, u: Array) -> Array:
        return self.from_nearer_end(u, 2 / np.pi * np.arcsin(np.sqrt(scipy.special.ndtr(-np.abs(u)))))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        position = np.clip(self.position(x), 0, 1)
        return normal_of(np.sin(np.pi / 2 * position) ** 2, np.sin(np.pi / 2 * (1 - position)) ** 2)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        position = np.clip(self.position(x), 0, 1)
        return np.log(np.pi / 2 * np.sin(np.pi * np.minimum(position, 1 - position)) / self.width)


PLUGIN = membership_family(Ridge)
