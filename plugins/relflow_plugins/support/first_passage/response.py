"""A stationary response, and where the thresholds stand in the Gaussian process behind it."""

import math
from dataclasses import dataclass

from relflow import MethodError

from .cubic import REACH, Cubic, unreachable

#: A cubic that turns back must do so this far out, and this far past a threshold, for the turn not to matter.
_HARMLESS_TURN, _CLEARANCE = 3.5, 1.5
_CURE = "Use `approach: gaussian` for a rough figure, or simulate the structure itself."


@dataclass(frozen=True)
class Response:
    mean: float
    std: float
    skewness: float
    excess_kurtosis: float
    omega: float
    #: Successive peaks have the correlation exp(−2π × damping). Only the Gaussian baseline can do without it.
    damping: float | None

    def standardised(self, bounds: tuple[float, float]) -> dict[str, float]:
        """Each threshold that there is, in standard deviations from the mean."""
        sides = zip(("lower", "upper"), bounds, strict=True)
        return {side: (bound - self.mean) / self.std for side, bound in sides if math.isfinite(bound)}

    def gaussian_levels(self, bounds: tuple[float, float]) -> dict[str, float]:
        return _outward({side: min(max(z, -REACH), REACH) for side, z in self.standardised(bounds).items()})


@dataclass(frozen=True)
class Translation:
    """The response as a cubic of a Gaussian process."""

    cubic: Cubic
    #: For each side, the distance from the Gaussian process's mean out to the threshold.
    levels: dict[str, float]
    doubts: tuple[str, ...]


def translate(response: Response, bounds: tuple[float, float]) -> Translation:
    """Raises MethodError unless a cubic with the response's moments rises all the way to each threshold."""
    shape = response.skewness, response.excess_kurtosis
    try:
        cubic = Cubic.with_moments(*shape)
    except MethodError as error:
        raise MethodError(f"{error} {_CURE}") from None
    (first, last), found = cubic.rising, {}
    for side, z in response.standardised(bounds).items():
        if (u := cubic.level(z)) is None:
            raise MethodError(f"{unreachable(*shape)} Their cubic turns back short of the {side} threshold. {_CURE}")
        found[side] = u
    doubts: tuple[str, ...] = ()
    if min(-first, last) < _HARMLESS_TURN or any(min(u - first, last - u) < _CLEARANCE for u in found.values()):
        doubts = (
            f"{unreachable(*shape)} The cubic used rises as far as the threshold but turns back at "
            f"u = {min(first, last, key=abs):.3g}, so its tail is not to be trusted. Simulate the structure itself.",
        )
    return Translation(cubic, _outward(found), doubts)


def _outward(levels: dict[str, float]) -> dict[str, float]:
    return {side: -u if side == "lower" else u for side, u in levels.items()}
