"""The Weibull family."""

from relflow import Family

from ..support.probability.parametric import Value, positive
from ..support.probability.power import PARAMETERS, Power, shape_and_scale


def weibull(shape: Value, scale: Value, loc: Value = 0.0) -> Power:
    """The type III extreme value distribution of minima: brittle strength, fatigue life and wind speed."""
    return Power(loc, positive(scale, "scale"), 1 / positive(shape, "shape"))


def from_moments(mean: Value, std: Value, loc: Value = 0.0) -> dict[str, Value]:
    return shape_and_scale(mean, std, loc, 1)


_ALIASES = "weibull_min ev3 ev_iii type_iii_smallest 极值III型 极值3型 威布尔 韦伯 韦布尔"

PLUGIN = Family(weibull, PARAMETERS, from_moments=from_moments, aliases=tuple(_ALIASES.split()), vectorized=True)
