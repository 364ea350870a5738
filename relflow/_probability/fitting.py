"""Fits any family to measurements, by maximum likelihood or by moments."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from .._arrays import Array
from .._errors import InputError, inside
from . import forms
from .distribution import Distribution
from .family import REQUIRED, Family
from .goodness import judge
from .measurements import read_measurements
from .recipe import Recipe

_WIDENINGS = 1.25 ** np.arange(20)
_RESTARTS = 3


@dataclass(frozen=True)
class Fit:
    given: Mapping[str, Any]
    figures: Mapping[str, Any]
    doubts: tuple[str, ...]


def fit_to_data(recipe: Recipe, spec: object, folder: Path) -> Fit:
    """The keys that the study gives are held. The data are single values, seen only within ``truncate``."""
    for key in recipe.given:
        if key in ("mean", "std", "cov") or key in recipe.family.formulas or key not in recipe.family._own_keys:
            raise InputError(
                f"{key} cannot be given together with data, which set the distribution. Remove one.", [key]
            )
    with inside("data"):
        values, method = read_measurements(spec, folder)
        held = tuple(recipe.given.items())
        return _fit(recipe.name, recipe.family, held, recipe.truncate, values.tobytes(), method)


@functools.lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _fit(name: str, family: Family, held: tuple[Any, ...], truncate: Any, data: bytes, method: str) -> Fit:
    """Cached, because every case of a sweep builds its problem anew."""
    values, recipe = np.frombuffer(data), Recipe(name, family, dict(held), {}, truncate)
    if truncate and not truncate[0] <= values[0] <= values[-1] <= truncate[1]:
        raise InputError(f"the values run from {values[0]:g} to {values[-1]:g}, beyond truncate. Widen it.")
    if method == "moments":
        given = _by_moments(recipe, values)
    else:
        given = _first_guess(recipe, values)
        if truncate or not family.estimate:
            given = _most_likely(recipe, given, values)
    fitted = _distribution(recipe, given)
    if fitted is None:
        raise InputError(f"{name} cannot be fitted to these values. Choose another family.")
    stated = (*recipe.given.values(), *family._own_keys.values(), *(truncate or ()))
    fitted_ends = [end not in stated for end in fitted.support]
    return Fit(given, *judge(name, fitted, values, len(_estimated_keys(recipe, given)), fitted_ends, method))


def _estimated_keys(recipe: Recipe, given: Mapping[str, Any]) -> list[str]:
    """Those that are neither held nor left at their default."""
    keys = recipe.family._own_keys
    return [key for key in keys if key not in recipe.given and given.get(key, keys[key]) != keys[key]]


def _free_keys(recipe: Recipe) -> list[str]:
    """A key with a default, such as a lognormal's loc, stays at it unless the family estimates for itself."""
    keys = recipe.family._own_keys
    return [key for key in keys if key not in recipe.given and (keys[key] is REQUIRED or recipe.family.estimate)]


def _by_moments(recipe: Recipe, values: Array) -> dict[str, Any]:
    if recipe.truncate or recipe.given.keys() - recipe.family._moment_keys.keys():
        raise InputError("moments cannot allow for truncate or for held parameters. Use likelihood.", ["method"])
    return _matching(recipe, values, 1.0, shaped=True)


def _matching(recipe: Recipe, values: Array, widening: float, shaped: bool) -> dict[str, Any]:
    """The own parameters that give the sample's moments, with the std widened."""
    keys = recipe.family._moment_keys or recipe.family._own_keys
    if "mean" not in keys:
        raise InputError(f"{recipe.name} has no parameters that can be fitted. Choose another family.")
    z = (values - values.mean()) / values.std()
    sample = {"mean": values.mean(), "std": values.std(ddof=1) * widening, "skewness": 0.0, "kurtosis": 3.0}
    if shaped:
        sample |= {"skewness": np.mean(z**3), "kurtosis": np.mean(z**4)}
    given = {key: value for key, value in sample.items() if keys.get(key) is not None}
    given |= {key: value for key, value in recipe.given.items() if key in keys}
    try:
        forms.check_keys(recipe.name, recipe.family, given)
        return forms.build(recipe.family, given)[1] | dict(recipe.given)
    except InputError as error:
        raise InputError(f"{recipe.name} cannot match the moments of these values: {error.message}") from None


def _first_guess(recipe: Recipe, values: Array) -> dict[str, Any]:
    """Parameters under which every measurement is possible."""
    if recipe.family.estimate:
        return dict(recipe.family.estimate(values, **recipe.given))
    errors = []
    for widening in _WIDENINGS:
        for shaped in (True, False):
            try:
                guess = _matching(recipe, values, widening, shaped)
            except InputError as error:
                errors.append(error)
                continue
            if math.isfinite(_cost(recipe, guess, values)):
                return guess
    if len(errors) == 2 * len(_WIDENINGS):
        raise errors[0]
    raise InputError(
        f"the values run from {values[0]:g} to {values[-1]:g}, and {recipe.name} cannot reach them all. "
        "Choose another family, or give it bounds that hold them."
    )


def _most_likely(recipe: Recipe, start: Mapping[str, Any], values: Array) -> dict[str, Any]:
    """Nelder and Mead's search, because the likelihood of a bounded family peaks at an edge."""
    free = _free_keys(recipe) or _estimated_keys(recipe, start)

    def cost(point: Array) -> float:
        return _cost(recipe, {**start, **dict(zip(free, point, strict=True))}, values)

    point = np.array([start[key] for key in free], dtype=float)
    for _ in range(_RESTARTS if free else 0):
        before, point = cost(point), _descend(cost, point)
        if before - cost(point) < 1e-7:
            break
    return {**start, **dict(zip(free, point.tolist(), strict=True))}


def _descend(cost: Callable[[Array], float], start: Array) -> Array:
    origin, axes, level = np.zeros(len(start)), np.eye(len(start)), cost(start)
    steps = np.array([_natural_step(cost, start, axis) for axis in axes])
    options = {"initial_simplex": np.vstack([origin, axes]), "xatol": 1e-7, "fatol": 1e-7, "maxfev": 400 * len(start)}
    found = scipy.optimize.minimize(
        lambda y: cost(start + steps * y) - level, origin, method="Nelder-Mead", options=options
    )
    return start + steps * found.x


def _natural_step(cost: Callable[[Array], float], point: Array, axis: Array) -> float:
    """A move along ``axis`` that changes the log-likelihood by about one, whatever the parameter's unit."""
    level, step = cost(point), 1e-8 * abs(float(point @ axis)) or 1e-12
    for _ in range(40):
        up, down = (abs(cost(point + move * axis) - level) for move in (step, -step))
        if not min(up, down) < 0.25:
            break
        step *= 4
    return step if up <= down else -step


def _cost(recipe: Recipe, given: Mapping[str, Any], values: Array) -> float:
    candidate = _distribution(recipe, given)
    total = -float(candidate.log_pdf(values).sum()) if candidate else math.inf
    return total if math.isfinite(total) else math.inf


def _distribution(recipe: Recipe, given: Mapping[str, Any]) -> Distribution | None:
    try:
        built, _ = dataclasses.replace(recipe, given=given).build()
    except InputError:
        return None
    return built if isinstance(built, Distribution) else None
