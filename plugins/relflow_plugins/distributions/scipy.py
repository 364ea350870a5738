"""Every continuous distribution in scipy.stats."""

import difflib
import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn

import numpy as np
import scipy

from relflow import Array, Family, InputError

from ..support.probability.foreign import Foreign, is_old_style, quietly
from ..support.probability.parametric import Value, positive

_REQUIRED = inspect.Parameter.empty
_TRIAL_SHAPES = np.geomspace(1e-3, 1e6, 91)


@dataclass(frozen=True)
class _Member:
    """One of SciPy's distributions, with the default of each shape."""

    source: Any
    shapes: Mapping[str, Any]

    def build(self, loc: Value, scale: Value, **shapes: Value) -> Foreign:
        built = Foreign(self.source, tuple(shapes[key] for key in self.shapes), loc, positive(scale, "scale"))
        lower = built.ends()[0]
        if np.ndim(lower):
            return Foreign(self.source, built.shapes, np.where(np.isnan(lower), np.nan, loc), built.scale)
        if np.isnan(lower):
            values = ", ".join(f"{key} = {value:g}" for key, value in shapes.items()) or "these parameters"
            raise InputError(f"SciPy does not allow {values}. See its manual for the range.", list(shapes)[:1])
        return built

    def from_moments(self, mean: Value, std: Value, **shapes: Value) -> dict[str, Value]:
        for key in [key for key, shape in shapes.items() if shape is None]:
            shapes[key] = _at_each(partial(self._shape_for, key), std / mean)
        unit_mean, unit_std = (_at_each(partial(self._unit, name), *shapes.values()) for name in ("mean", "std"))
        return {**shapes, "loc": mean - std / unit_std * unit_mean, "scale": std / unit_std}

    def estimate(self, values: Array, **held: float) -> dict[str, float]:
        if not is_old_style(self.source):
            raise InputError("this object cannot be fitted. Name a family instead, such as scipy.gamma.")
        keys = [*self.shapes, "loc", "scale"]
        if len(held) == len(keys):
            return held
        # A free lower bound is poorly determined by data, and often sends the likelihood to infinity.
        if self._starts_at_zero() and values[0] > 0 and len({*held, "loc"}) < len(keys):
            held = {"loc": 0.0} | held
        try:
            with quietly():
                # Centring helps the search, but its rounding can leave an extreme value just outside a bound.
                centres = [0.0] if "loc" in held else [0.0, float(np.median(values))]
                fits = [self._fit_about(centre, values, held) for centre in centres]
                found = min(fits, key=lambda fit: np.nan_to_num(self.source.nnlf(fit, values), nan=math.inf))
        except (ArithmeticError, RuntimeError, ValueError) as error:
            raise InputError(f"SciPy could not fit these values: {error} Choose another family.") from None
        return dict(zip(keys, map(float, found), strict=True))

    def _fit_about(self, centre: float, values: Array, held: Mapping[str, float]) -> list[float]:
        """SciPy's search suits values of about 1, and stops far from the peak in pascals. A power of 2 is exact."""
        width = 2.0 ** math.frexp(values.std())[1]
        fixed = {f"f{key}": value / width if key in ("loc", "scale") else value for key, value in held.items()}
        *shapes, loc, scale = self.source.fit((values - centre) / width, **fixed)
        return [*shapes, centre + loc * width, scale * width]

    def _unit(self, moment: str, *shapes: float) -> float:
        value = getattr(self.build(0.0, 1.0, **dict(zip(self.shapes, shapes, strict=True))), moment)
        if not math.isfinite(value):
            raise InputError(f"this distribution has no finite {moment}. Give loc and scale instead.", [moment])
        return value

    def _starts_at_zero(self) -> bool:
        return bool(self.source.a == 0 and self.source.b == math.inf)

    def _shape_for(self, key: str, cov: float) -> float:
        """The one shape at which a distribution that starts at zero has this coefficient of variation."""

        def gap(shape: Value) -> Value:
            mean, variance = self.source.stats(shape, moments="mv")
            return np.sqrt(variance) / mean - cov

        with quietly():
            gaps = gap(_TRIAL_SHAPES) if self._starts_at_zero() else np.zeros(0)
            for at in np.flatnonzero((gaps[:-1] * gaps[1:] <= 0) & np.isfinite(gaps[:-1] + gaps[1:])):
                return float(scipy.optimize.brentq(gap, *_TRIAL_SHAPES[at : at + 2], xtol=1e-300))
        raise InputError(f"the mean and the std do not fix this distribution's shape. Add the key {key!r}.")


def _at_each(function: Callable[..., float], *values: Value) -> Value:
    """``function`` of numbers; or of each point in arrays, with NaN where it refuses."""

    def or_nan(*point: float) -> float:
        try:
            return function(*point)
        except InputError:
            return math.nan

    return np.vectorize(or_nan, otypes=[float])(*values) if any(map(np.ndim, values)) else function(*values)


class _Signed:
    """A function of keywords, given the signature that relflow reads a family's keys from."""

    def __init__(self, function: Callable[..., Any], defaults: Mapping[str, Any]) -> None:
        self._function, self._defaults = function, defaults
        keys = [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=at) for key, at in defaults.items()]
        self.__signature__ = inspect.Signature(keys)

    def __call__(self, **given: Any) -> Any:
        return self._function(**{**self._defaults, **given})


def member(wanted: Any) -> Family:
    """The family of a name in scipy.stats, or of an object; a frozen one lends its values as the defaults."""
    source = _continuous(_named(wanted) if isinstance(wanted, str) else getattr(wanted, "dist", wanted))
    names = source.shapes.replace(",", " ").split() if is_old_style(source) and source.shapes else []
    frozen = dict(zip([*names, "loc", "scale"], getattr(wanted, "args", ()), strict=False)) | getattr(
        wanted, "kwds", {}
    )
    if any(np.ndim(value) for value in frozen.values()) or (not is_old_style(source) and np.ndim(source.support()[0])):
        raise InputError("this holds an array of distributions. Give each variable its own, with plain numbers.")
    own = dict.fromkeys(names, _REQUIRED) | {"loc": 0.0, "scale": 1.0} | {key: float(at) for key, at in frozen.items()}
    one = _Member(source, {key: own[key] for key in names})
    solved = {names[0]: None} if len(names) == 1 and own[names[0]] is _REQUIRED else {}
    return Family(
        _Signed(one.build, own),
        dict.fromkeys(own, "As in SciPy."),
        from_moments=_Signed(one.from_moments, {"mean": _REQUIRED, "std": _REQUIRED, **one.shapes, **solved}),
        vectorized=is_old_style(source),
        estimate=one.estimate,
    )


def _named(name: str) -> Any:
    found = getattr(scipy.stats, name.removeprefix("stats."), None) if not name.startswith("_") else None
    if not isinstance(found, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        names = [key for key, value in vars(scipy.stats).items() if is_old_style(value)]
        nearest = difflib.get_close_matches(name[:60].lower(), names, n=1)
        cure = f"Did you mean 'scipy.{nearest[0]}'?" if nearest else "SciPy's manual lists them."
        raise InputError(f"scipy.stats has no continuous distribution {name[:60]!r}. {cure}")
    return found


def _continuous(source: Any) -> Any:
    if isinstance(source, scipy.stats.rv_discrete) or any("Discrete" in kind.__name__ for kind in type(source).__mro__):
        raise InputError(
            "this distribution is discrete, and a variable must be continuous. Sweep over its values instead."
        )
    if is_old_style(source) and source.name == "vonmises":
        raise InputError("vonmises lies on a circle. Use scipy.vonmises_line.")
    if not is_old_style(source) and (isinstance(source, type) or not hasattr(source, "iccdf")):
        raise InputError(f"expected a continuous distribution of one variable, but found {type(source).__name__}.")
    return source


def any_of_scipy() -> NoReturn:
    """Write scipy.<name> for any continuous distribution in scipy.stats, with its shapes, loc and scale."""
    raise InputError("name one of SciPy's distributions, as in scipy.logistic.", ["dist"])


PLUGIN = Family(any_of_scipy, {}, member=member)
