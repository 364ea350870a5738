"""The Gumbel family of minima."""

from relflow import Family

from ..support.probability.gumbel import PARAMETERS, Gumbel, loc_and_scale
from ..support.probability.parametric import Value, positive


def gumbel_min(loc: Value, scale: Value) -> Gumbel:
    """The type I extreme value distribution of minima: the least of many values."""
    return Gumbel(loc, positive(scale, "scale"), 1)


def from_moments(mean: Value, std: Value) -> dict[str, Value]:
    return loc_and_scale(mean, std, 1)


_ALIASES = "gumbel_l type_i_smallest 极小值I型"

PLUGIN = Family(gumbel_min, PARAMETERS, from_moments=from_moments, aliases=tuple(_ALIASES.split()), vectorized=True)
