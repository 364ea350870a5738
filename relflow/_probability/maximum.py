"""The greatest of several independent values."""

from typing import Any

import numpy as np
import scipy

from .._arrays import Array
from .._errors import InputError
from .distribution import Distribution

MAX_COUNT = 1e15
#: Past this u, 1 − Φ(u)ⁿ is n·Φ(−u) for every count allowed.
_FAR = 15.0


class Maximum(Distribution):
    """The distribution F(x)ⁿ. A fractional n goes from a long reference period to a shorter one."""

    def __init__(self, base: Distribution, count: Any) -> None:
        valid = (count >= 1 / MAX_COUNT) & (count <= MAX_COUNT)
        if np.ndim(count) == 0 and not valid:
            raise InputError(f"this is a number of repetitions, above 0 and up to {MAX_COUNT:g}, but is {count:g}.")
        self.base, self.count = base, np.where(valid, count, np.nan)

    def from_normal(self, u: Array) -> Array:
        return self.base.from_normal(_raised(u, 1 / self.count))

    def to_normal(self, x: Array) -> Array:
        return _raised(self.base.to_normal(x), self.count)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        single = self.base.log_pdf(x)
        others = (self.count - 1) * scipy.special.log_ndtr(self.base.to_normal(x))
        return np.where(single == -np.inf, single, single + np.log(self.count) + np.where(self.count == 1, 0, others))


@np.errstate(all="ignore")
def _raised(u: Array, power: Array) -> Array:
    """The z with Φ(z) = Φ(u) to the power."""
    z = scipy.special.ndtri_exp(power * scipy.special.log_ndtr(u))
    far = u > _FAR
    return np.where(far, -scipy.special.ndtri_exp(scipy.special.log_ndtr(-u) + np.log(power)), z) if far.any() else z
