"""The two ways to write a family's parameters, by moments and by its own, and the passage between them."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from .._errors import InputError, unknown
from .distribution import Distribution
from .family import REQUIRED, Family

COMMON_KEYS = ("dist", "truncate", "maximum_of", "data", "unit", "description")
_OTHER_WORDS = {
    **dict.fromkeys(("sd", "stdev", "stddev", "sigma", "standard_deviation", "variance", "var"), "std"),
    **dict.fromkeys(("mu", "average"), "mean"),
    **dict.fromkeys(("min", "low"), "lower"),
    **dict.fromkeys(("max", "high"), "upper"),
    **dict.fromkeys(("distribution", "family", "type"), "dist"),
    "cv": "cov",
}


def keys_of(family: Family) -> list[str]:
    keys = list(family._moment_keys | family._own_keys)
    return [*keys, "cov"] if "std" in keys else keys


def refuse_strangers(name: str, family: Family, keys: Collection[Any]) -> None:
    valid = keys_of(family)
    for key in keys:
        if key not in valid:
            error = misspelt(key, [*valid, *COMMON_KEYS])
            hint = error.message if "Did you mean" in error.message else error.message.partition(" Choose from")[0]
            raise InputError(f"{hint} {_ways(name, family)}", error.path)


def misspelt(key: object, valid: Collection[str]) -> InputError:
    meant = _OTHER_WORDS.get(str(key).lower())
    # Beside sigma_log, sigma could mean either.
    if meant in valid and f"{key}_log" not in valid:
        return InputError(f"unknown key {key!r}. Did you mean {meant!r}?", [str(key)])
    return unknown("key", key, valid, [str(key)])


def check_keys(name: str, family: Family, keys: Collection[str]) -> None:
    """Raise InputError unless ``keys`` are one whole way to write the family."""
    refuse_strangers(name, family, keys)
    if "std" in keys and "cov" in keys:
        raise InputError("both std and cov are given. Keep one: std = cov × |mean|.", ["cov"])
    form = _form(family, keys)
    for key in keys:
        if _plain(key) not in form:
            raise InputError(f"{key} does not go with the other keys here. {_ways(name, family)}", [key])
    present = set(map(_plain, keys))
    for key, default in form.items():
        if default is REQUIRED and key not in present:
            raise InputError(f"{'std (or cov)' if key == 'std' else key} is missing. {_ways(name, family)}")


@np.errstate(all="ignore")
def build(family: Family, given: Mapping[str, Any]) -> tuple[Distribution | float, dict[str, Any]]:
    """The distribution or constant, and its own parameters."""
    values = {key: np.float64(value) if isinstance(value, float) else value for key, value in given.items()}
    if "cov" in values or "std" in values:
        values["std"] = _std(values)
        values.pop("cov", None)
        if "mean" in values and not any(np.ndim(values[key]) for key in ("mean", "std")) and values["std"] == 0:
            return float(values["mean"]), {}
    try:
        if family.from_moments and _form(family, values) is family._moment_keys:
            values = dict(family.from_moments(**values))
        built = family.function(**values)
    except InputError as error:
        if error.path == ("std",) and "cov" in given:
            error.path = ("cov",)
        raise
    defaults = {key: default for key, default in family._own_keys.items() if isinstance(default, float | int)}
    own = {key: values.get(key, defaults.get(key)) for key in family._own_keys if key in values or key in defaults}
    return built if isinstance(built, Distribution) else float(built), own


def takes_directly(family: Family, keys: Collection[str], key: str) -> bool:
    """Whether ``key`` belongs to the way in which ``keys`` write the family."""
    return _plain(key) in _form(family, keys)


def with_key(given: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    rival = {"std": "cov", "cov": "std"}.get(key)
    return {other: item for other, item in given.items() if other != rival} | {key: value}


def restated(family: Family, given: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """``given`` with one key changed, and first rewritten the other way if the key belongs to that."""
    if takes_directly(family, given, key):
        return with_key(given, key, value)
    built, own = build(family, given)
    if not isinstance(built, Distribution):
        raise InputError(f"a std of zero makes this a constant, which has no {key}.", [key])
    return with_key(own if key in family._own_keys else _as_moments(family, built, own, key), key, value)


def _as_moments(family: Family, built: Distribution, own: Mapping[str, Any], changing: str) -> dict[str, Any]:
    if not math.isfinite(built.std):
        raise InputError(f"{changing} cannot be set, as this distribution has no finite standard deviation.")
    given = {key: own[key] for key in family._moment_keys if key in own}
    given |= {key: getattr(built, key) for key in ("mean", "std", "skewness", "kurtosis") if key in family._moment_keys}
    at_defaults = all(default is REQUIRED or own.get(key) == default for key, default in family._own_keys.items())
    if family._moment_keys.get("std") is None and at_defaults:
        given.pop("std", None)  # The mean alone fixes such a family, and its lower bound stays put.
    return given


def _form(family: Family, keys: Collection[str]) -> dict[str, Any]:
    by_moments = any(key in keys and key not in family._own_keys for key in ("mean", "std"))
    by_moments = by_moments or ("cov" in keys and "std" not in family._own_keys)
    return family._moment_keys if by_moments and family.from_moments else family._own_keys


def _plain(key: str) -> str:
    return "std" if key == "cov" else key


def _std(values: Mapping[str, Any]) -> Any:
    key = "cov" if "cov" in values else "std"
    spread = values[key]
    std = spread * abs(values["mean"]) if key == "cov" else spread
    if np.ndim(spread) == 0 and spread < 0:
        raise InputError(
            f"{key} cannot be negative, but is {spread:g}. Give a positive number, or 0 for a constant.", [key]
        )
    if np.ndim(std) or np.ndim(values.get("mean", 0)):
        return np.where(std > 0, std, np.nan)
    if std == 0 and spread > 0:
        raise InputError("a cov means nothing when the mean is zero. Give std instead.", [key])
    return std


def _ways(name: str, family: Family) -> str:
    ways = [_way(keys) for keys in (family._moment_keys, family._own_keys) if keys]
    return f"{name} takes {'; or '.join(ways) or 'no parameters'}."


def _way(keys: Mapping[str, Any]) -> str:
    shown = {("std or cov" if key == "std" else key): default for key, default in keys.items()}
    required = ", ".join(key for key, default in shown.items() if default is REQUIRED)
    optional = ", ".join(key for key, default in shown.items() if default is not REQUIRED)
    return f"{required} (optionally {optional})" if required and optional else required or optional
