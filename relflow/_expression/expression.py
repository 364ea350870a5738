"""A parsed expression and its evaluation."""

import functools
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import InputError, quoted, unknown
from .functions import COMPARISONS
from .parser import Call, Instruction, Parser

_CONSTANTS = {"pi": math.pi, "π": math.pi}


class Expression:
    """Arithmetic on named numbers or arrays. Raises InputError if ``text`` does not parse."""

    def __init__(self, text: str | float) -> None:
        if isinstance(text, bool) or not isinstance(text, str | int | float):
            raise InputError(f"expected an expression such as R - S, but found {quoted(text)}.")
        self.text = str(text)
        self._program, self.words = _parse(self.text)

    @property
    def names(self) -> tuple[str, ...]:
        """The names that need a value. ``words`` also has pi, which a value of that name overrides."""
        return tuple(word for word in self.words if word not in _CONSTANTS)

    @property
    def is_comparison(self) -> bool:
        last = self._program[-1]
        return isinstance(last, Call) and last.apply in COMPARISONS.values()

    def require(self, known: Collection[str]) -> None:
        """Raise InputError if the expression uses a name outside ``known``."""
        for name in self.names:
            if name not in known:
                raise unknown("name", name, known)

    @np.errstate(all="ignore")
    def __call__(self, values: Mapping[str, Any]) -> Array:
        """The value, broadcast over any arrays. Where it is undefined it is NaN, and no warning is raised."""
        stack: list[Any] = []
        for step in self._program:
            if isinstance(step, str):
                stack.append(_look_up(step, values))
            elif isinstance(step, float):
                stack.append(step)
            else:
                apply, count = step
                stack[-count:] = [apply(*stack[-count:])]
        return np.asarray(stack[0], dtype=float)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Expression, (self.text,)

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"


def _look_up(name: str, values: Mapping[str, Any]) -> Any:
    if name in values:
        return np.asarray(values[name], dtype=float)
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    raise unknown("name", name, values)


@functools.lru_cache(maxsize=256)
def _parse(text: str) -> tuple[tuple[Instruction, ...], tuple[str, ...]]:
    program = tuple(Parser(text).program)
    return program, tuple(dict.fromkeys(step for step in program if isinstance(step, str)))
