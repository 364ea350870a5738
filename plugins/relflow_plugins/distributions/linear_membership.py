"""The linear shape of fuzzy failure."""

import numpy as np
import scipy

from relflow import Array

from ..support.membership import Band, membership_family
from ..support.probability.tails import normal_of


class Linear(Band):
    """Fuzzy failure whose membership falls in a straight line, from 1 at `failed` to 0 at `safe`."""

    def from_normal(self, u: Array) -> Array:
        return self.from_nearer_end(u, scipy.special.ndtr(-np.abs(u)))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        position = np.clip(self.position(x), 0, 1)
        return normal_of(position, 1 - position)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        position = self.position(x)
        return np.log(np.heaviside(position * (1 - position), 1) / self.width)


PLUGIN = membership_family(Linear)
