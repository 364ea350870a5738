"""The Gumbel family of maxima."""

from relflow import Family

from ..support.probability.gumbel import PARAMETERS, Gumbel, loc_and_scale
from ..support.probability.parametric import Value, positive


def gumbel(loc: Value, scale: Value) -> Gumbel:
    """The type I extreme value distribution of maxima: yearly wind, snow and floor loads."""
    return Gumbel(loc, positive(scale, "scale"), -1)


def from_moments(mean: Value, std: Value) -> dict[str, Value]:
    return loc_and_scale(mean, std, -1)


_ALIASES = "gumbel_max gumbel_r ev1 ev_i extreme_i type_i_largest extreme_value_i 极值I型 极值1型 极大值I型 耿贝尔"

PLUGIN = Family(gumbel, PARAMETERS, from_moments=from_moments, aliases=tuple(_ALIASES.split()), vectorized=True)
