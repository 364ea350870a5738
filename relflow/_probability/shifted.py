"""A ready-made distribution as a family, so that a sweep can move its mean and its spread."""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._errors import InputError
from .distribution import Distribution
from .family import Family


@dataclass(frozen=True)
class Shifted(Distribution):
    """loc + scale·X."""

    base: Distribution
    loc: float
    scale: float

    def from_normal(self, u: Array) -> Array:
        return self.loc + self.scale * self.base.from_normal(u)

    def to_normal(self, x: Array) -> Array:
        return self.base.to_normal((x - self.loc) / self.scale)

    def log_pdf(self, x: Array) -> Array:
        return self.base.log_pdf((x - self.loc) / self.scale) - np.log(self.scale)

    def moments(self) -> tuple[float, float, float, float]:
        return (
            self.loc + self.scale * self.base.mean,
            self.scale * self.base.std,
            self.base.skewness,
            self.base.kurtosis,
        )


@dataclass(frozen=True)
class _Around:
    base: Distribution

    def build(self, loc: float = 0.0, scale: float = 1.0) -> Distribution:
        if not scale > 0:
            raise InputError(f"scale must be greater than zero, but is {scale:g}.", ["scale"])
        return self.base if (loc, scale) == (0, 1) else Shifted(self.base, loc, scale)

    def from_moments(self, mean: float, std: float) -> dict[str, float]:
        if not math.isfinite(self.base.std):
            raise InputError("this distribution has no finite standard deviation. Use loc and scale.", ["std"])
        scale = std / self.base.std
        return {"loc": mean - scale * self.base.mean, "scale": scale}


def family_around(base: Distribution) -> Family:
    around = _Around(base)
    return Family(around.build, {"loc": "Added to it.", "scale": "Multiplies it."}, from_moments=around.from_moments)
