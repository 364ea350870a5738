"""The Rayleigh family."""

import math

from relflow import Family

from ..support.probability.parametric import Value, positive
from ..support.probability.power import Power

_MEAN_PER_SCALE = math.sqrt(math.pi / 2)
_STD_PER_SCALE = math.sqrt(2 - math.pi / 2)


def rayleigh(scale: Value, loc: Value = 0.0) -> Power:
    """Wave heights and the peaks of a narrow-band process. Give the mean alone, or with a std to shift it from zero."""
    return Power(loc, positive(scale, "scale") * math.sqrt(2), 0.5)


def from_moments(mean: Value, std: Value = None) -> dict[str, Value]:
    if std is None:
        return {"scale": positive(mean, "mean") / _MEAN_PER_SCALE}
    scale = std / _STD_PER_SCALE
    return {"scale": scale, "loc": mean - scale * _MEAN_PER_SCALE}


PLUGIN = Family(
    rayleigh,
    {"scale": "The distance from the lower bound to the mode, σ.", "loc": "The lower bound; 0 by default."},
    from_moments=from_moments,
    aliases=("shifted_rayleigh", "瑞利"),
    vectorized=True,
)
