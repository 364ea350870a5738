"""The normal shape of fuzzy failure."""

import numpy as np
import scipy

from relflow import Array

from ..support.membership import Band, membership_family

#: The bell never reaches zero, so `safe` is put this many of its standard deviations from `failed`.
_SPAN = 3.0


class HalfBell(Band):
    """Fuzzy failure whose membership falls along half a normal bell, from 1 at `failed` to 0.011 at `safe`."""

    def from_normal(self, u: Array) -> Array:
        return self.failed + self.width / _SPAN * np.sqrt(-2 * scipy.special.log_ndtr(-u))

    @np.errstate(all="ignore")
    def to_normal(self, x: Array) -> Array:
        return -scipy.special.ndtri_exp(-(self._depth(x) ** 2) / 2)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        depth = self._depth(x)
        return np.log(np.minimum(depth, 1e200) * _SPAN / self.width) - depth**2 / 2

    def _depth(self, x: Array) -> Array:
        return _SPAN * np.maximum(self.position(x), 0)


PLUGIN = membership_family(HalfBell)
