"""Maps between a parameter and a coordinate that may take any value."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, Distribution

from ..probability.tails import log_phi

#: Beyond this, Φ underflows.
_FARTHEST = 37.0


class Axis:
    """The parameter is its own coordinate."""

    def value(self, z: Array) -> Array:
        return z

    def coordinate(self, x: Array) -> Array:
        return x

    def log_slope(self, x: Array) -> Array:
        """ln(dz/dx)."""
        return np.zeros_like(x)


class Logarithmic(Axis):
    """For a parameter that must stay positive."""

    def value(self, z: Array) -> Array:
        return np.exp(np.clip(z, -300, 300))

    def coordinate(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0))

    def log_slope(self, x: Array) -> Array:
        return -self.coordinate(x)


@dataclass(frozen=True)
class Scores(Axis):
    """The normal score under the prior, which keeps the parameter within the prior's bounds."""

    prior: Distribution

    def value(self, z: Array) -> Array:
        return self.prior.from_normal(np.clip(z, -_FARTHEST, _FARTHEST))

    def coordinate(self, x: Array) -> Array:
        return self.prior.to_normal(x)

    def log_slope(self, x: Array) -> Array:
        return self.prior.log_pdf(x) - log_phi(self.coordinate(x))
