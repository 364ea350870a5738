"""Numbers in a study, any of which may be written as an expression."""

import math
import numbers
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from .._arrays import Array
from .._errors import InputError, quoted, unknown
from .._expression import Expression

_ONE_MINUS = re.compile(r"\s*1(?:\.0*)?\s*(?=[-−])")
_NUMBER_AND_UNIT = re.compile(r"(-?[\d.]{1,30}(?:[eE][-+]?\d{1,3})?) ([^\W\d][\w/^·]{0,20})")


@dataclass(frozen=True)
class Formula:
    """An expression, with the values of the names that are known so far. Called, it is a function of ``x``."""

    expression: Expression
    known: Mapping[str, Any]

    def __call__(self, x: Array) -> Array:
        return self.expression({**self.known, "x": x})

    def complement(self, x: Array) -> Array:
        """One minus the value. A formula that begins ``1 -`` gives it free of cancellation."""
        start = _ONE_MINUS.match(self.expression.text)
        if start is None or self.expression.is_comparison:
            return 1 - self(x)
        return 0 - Expression("0 " + self.expression.text[start.end() :])({**self.known, "x": x})


def read_number(value: object, constants: Mapping[str, float]) -> float:
    """A finite number, given as such or as an expression of ``constants``."""
    if isinstance(value, str):
        found = float(read_formula(value, constants, ()).expression(constants))
        if not math.isfinite(found):
            raise InputError(f"{quoted(value)} comes to {found}. It must give a finite number.")
        return found
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(
            f"expected a number or an expression, but found {'nothing' if value is None else quoted(value)}."
        )
    if not -sys.float_info.max <= cast(float, value) <= sys.float_info.max:
        raise InputError("this must be a finite number.")
    return float(value)


def read_value(value: object, constants: Mapping[str, float], earlier: Collection[str]) -> float | Formula:
    """A number, or a formula if it depends on ``earlier`` random variables."""
    if isinstance(value, str):
        formula = read_formula(value, constants, earlier)
        if any(word in earlier for word in formula.expression.words):
            return formula
    return read_number(value, constants)


def read_formula(text: Any, constants: Mapping[str, float], *unknowns: Collection[str]) -> Formula:
    if isinstance(text, str) and (unit := _NUMBER_AND_UNIT.fullmatch(text)) and unit[2] not in constants:
        raise InputError(f"write the number alone, {unit[1]}. A variable takes its unit as `unit: {unit[2]}`.")
    expression = Expression(text)
    for name in expression.names:
        if name not in constants and not any(name in names for names in unknowns):
            error = unknown("name", name, [*constants, *(other for names in unknowns for other in names)])
            raise InputError(f"{error.message} A name must be defined before it is used here.")
    return Formula(expression, {word: constants[word] for word in expression.words if word in constants})
