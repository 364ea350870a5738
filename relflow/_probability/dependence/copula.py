"""The copulas that a study states."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..._errors import InputError, inside, quoted, unknown
from ..._options import mapping
from ..conditional import Conditional
from ..values import read_number
from .entries import check_name, refuse_unknown_keys

MAX_THETA = 200.0
#: For each type, the least θ and the θ that means independence.
_TYPES = {"clayton": (0.0, 0.0), "gumbel": (1.0, 1.0), "frank": (-MAX_THETA, 0.0)}
_KEYS = ("type", "theta", "variables")
_EXAMPLE = "{type: clayton, theta: 2, variables: [X, Y]}"


@dataclass(frozen=True)
class Copula:
    type: str
    theta: float
    variables: tuple[str, str]

    def describe(self) -> str:
        return f"A {self.type.capitalize()} copula with θ = {self.theta:g} joins {' and '.join(self.variables)}."


def read_copulas(
    spec: Any, marginals: Mapping[str, Any], constants: Mapping[str, float], correlated: Collection[str]
) -> tuple[Copula, ...]:
    """One copula or a list of them. Those that join nothing random, or mean independence, are left out."""
    several = isinstance(spec, list | tuple)
    copulas, taken = [], set(correlated)
    for index, entry in enumerate(spec if several else [spec]):
        with inside(*([index] if several else [])):
            copula = _read(entry, marginals, constants)
            if abs(copula.theta - _TYPES[copula.type][1]) > 1e-12 and all(n in marginals for n in copula.variables):
                for name in sorted(taken.intersection(copula.variables)):
                    reason = "already has a correlation or another copula, and the two do not fix one distribution"
                    raise InputError(f"{name} {reason}. Keep one, or make a variable conditional.", ["variables"])
                taken.update(copula.variables)
                copulas.append(copula)
    return tuple(copulas)


def _read(spec: Any, marginals: Mapping[str, Any], constants: Mapping[str, float]) -> Copula:
    given = mapping(spec, _EXAMPLE)
    refuse_unknown_keys(given, _KEYS)
    for key in _KEYS:
        if key not in given:
            raise InputError(f"the key {key!r} is required, as in {_EXAMPLE}.")
    kind = str(given["type"]).strip().lower()
    if kind in ("gaussian", "normal"):
        raise InputError("for a Gaussian copula, state a `correlation` with kind: normal.", ["type"])
    if kind not in _TYPES:
        raise unknown("copula", given["type"], _TYPES, ["type"])
    with inside("theta"):
        theta, least = read_number(given["theta"], constants), _TYPES[kind][0]
        if not least <= theta <= MAX_THETA:
            cure = " For negative dependence use frank." if theta < least and kind != "frank" else ""
            raise InputError(f"theta of a {kind} copula runs from {least:g} to {MAX_THETA:g}, but is {theta:g}.{cure}")
    with inside("variables"):
        return Copula(kind, theta, _two_names(given["variables"], marginals, constants))


def _two_names(names: Any, marginals: Mapping[str, Any], constants: Mapping[str, float]) -> tuple[str, str]:
    if not isinstance(names, list | tuple) or len(names) != 2 or str(names[0]) == str(names[1]):
        raise InputError(f"a copula joins two different variables, such as [X, Y], but found {quoted(names)}.")
    for index, name in enumerate(names):
        with inside(index):
            check_name(name, marginals, constants)
            if isinstance(marginals.get(name), Conditional):
                raise InputError(
                    f"{name} is conditional, and a copula joins unconditional variables. Keep one of the two."
                )
    return names[0], names[1]
