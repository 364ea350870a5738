"""The Fréchet family."""

from relflow import Family

from ..support.probability.parametric import Value, positive
from ..support.probability.power import PARAMETERS, Power, shape_and_scale


def frechet(shape: Value, scale: Value, loc: Value = 0.0) -> Power:
    """The type II extreme value distribution of maxima, with a heavy upper tail: earthquakes and storms."""
    return Power(loc, positive(scale, "scale"), -1 / positive(shape, "shape"))


def from_moments(mean: Value, std: Value, loc: Value = 0.0) -> dict[str, Value]:
    return shape_and_scale(mean, std, loc, -1)


_ALIASES = "ev2 ev_ii extreme_ii type_ii_largest inverse_weibull 极值II型 极值2型 弗雷歇"

PLUGIN = Family(frechet, PARAMETERS, from_moments=from_moments, aliases=tuple(_ALIASES.split()), vectorized=True)
