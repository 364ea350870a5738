"""The limit states of a problem: expressions over its inputs, its definitions and the model's outputs."""

import graphlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import Array
from ._errors import InputError, inside, quoted
from ._expression import Expression, is_name
from ._options import mapping

#: The name of the limit state when there is only one, and of a model's output when it has no name.
LONE_LIMIT_STATE = "g"
LONE_OUTPUT = "response"
MAX_LIMIT_STATES = 1000

Path = tuple[str, ...]


class LimitStates:
    """``inputs`` are the names of the problem's variables and parameters."""

    def __init__(self, spec: object, define: object, inputs: Collection[str]) -> None:
        self._paths: dict[Path, Expression] = {}
        self._inputs = inputs
        definitions = self._read_definitions(define)
        self.expressions = self._read_limit_states(spec)
        needed = _reachable(self.expressions.values(), definitions)
        self.definitions = {name: definitions[name] for name in _in_order(definitions) if name in needed}
        self._defined = set(definitions)
        #: The variables and parameters that the limit states use, not counting use through the model.
        self.inputs_used = {name for name in needed if name in inputs}

    def require(self, outputs: Collection[str]) -> None:
        """Raise InputError if a name is not an input, a definition or one of these model outputs."""
        known = {*self._inputs, *self._defined, *outputs}
        for path, expression in self._paths.items():
            with inside(*path):
                expression.require(known)
                self._refuse_clash(expression, outputs)

    def __call__(self, values: dict[str, Any], count: int) -> Array:
        """One column for each limit state. The definitions are added to ``values``."""
        for name, expression in self.definitions.items():
            values[name] = expression(values)
        columns = np.empty((count, len(self.expressions)), order="F")
        for column, expression in enumerate(self.expressions.values()):
            columns[:, column] = expression(values)
        return columns

    def _refuse_clash(self, expression: Expression, outputs: Collection[str]) -> None:
        for name in expression.names:
            if name in outputs and (name in self._inputs or name in self._defined):
                raise InputError(f"{name!r} is an output of the model and is also given in the study. Rename one.")

    def _read_definitions(self, define: object) -> dict[str, Expression]:
        with inside("define"):
            texts = {} if define is None else mapping(define, "{area: pi * d^2 / 4}")
        for name in texts:
            check_new_name(name, self._inputs, "define")
        return {name: self._parse(text, ("define", name)) for name, text in texts.items()}

    def _read_limit_states(self, spec: object) -> dict[str, Expression]:
        if spec is None:
            return {}
        if not isinstance(spec, Mapping):
            return {LONE_LIMIT_STATE: self._parse_limit_state(spec, ("limit_state",))}
        if not 0 < len(spec) <= MAX_LIMIT_STATES:
            raise InputError(f"name from 1 to {MAX_LIMIT_STATES:,} limit states.", ["limit_state"])
        return {str(name): self._parse_limit_state(text, ("limit_state", str(name))) for name, text in spec.items()}

    def _parse_limit_state(self, text: Any, path: Path) -> Expression:
        expression = self._parse(text, path)
        if expression.is_comparison:
            # "R - S <= 0" would be 1 on failure, and so give the probability of survival.
            raise InputError("write a margin such as R - S, not a comparison: failure is a value of 0 or less.", path)
        return expression

    def _parse(self, text: Any, path: Path) -> Expression:
        with inside(*path):
            self._paths[path] = Expression(text)
        return self._paths[path]


def check_new_name(name: object, taken: Collection[str], section: str) -> None:
    path = [section, str(name)]
    if not is_name(name):
        raise InputError(
            f"{quoted(name)} cannot be a name. Use one word of letters, digits and _, a letter first.", path
        )
    if name in taken:
        raise InputError(f"{name!r} is already a variable or a parameter. Rename one of the two.", path)


def _reachable(roots: Iterable[Expression], definitions: Mapping[str, Expression]) -> set[str]:
    found: set[str] = set()
    waiting = list(roots)
    while waiting:
        new = set(waiting.pop().words) - found
        found |= new
        waiting += [definitions[name] for name in new if name in definitions]
    return found


def _in_order(definitions: Mapping[str, Expression]) -> list[str]:
    if not definitions:
        return []
    uses = {name: [word for word in value.words if word in definitions] for name, value in definitions.items()}
    try:
        return list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1]
        message = f"these definitions depend on each other: {quoted(' → '.join(circle))}. Break the circle."
        raise InputError(message, ["define", circle[0]]) from None
