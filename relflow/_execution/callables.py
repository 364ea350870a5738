"""Turns limit states that are Python functions into a model."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from .._errors import InputError


class _Implied(dict[str, Any]):
    """A model that stands for a limit state, and so gives way to the next one."""


def model_of_callables(limit_state: Any, model: Any) -> dict[str, Any]:
    """The ``model`` and ``limit_state`` keys that stand for a limit state given as Python functions."""
    if callable(limit_state):
        function, expressions = limit_state, None
    elif isinstance(limit_state, Mapping) and any(map(callable, limit_state.values())):
        outputs = {name: f"limit_state_{number}" for number, name in enumerate(limit_state, 1)}
        function = Several({outputs[name]: given for name, given in limit_state.items() if callable(given)})
        expressions = {name: outputs[name] if callable(given) else given for name, given in limit_state.items()}
    else:
        return {}
    if model is not None and not isinstance(model, _Implied):
        raise InputError("beside a model, write it as an expression of the outputs, not a function.", ["limit_state"])
    return {"model": _Implied(type="python", function=function), "limit_state": expressions}


class Several:
    """Named functions as one, which takes every argument that any of them takes."""

    def __init__(self, functions: Mapping[str, Callable[..., Any]]) -> None:
        self._parts = [(output, function, _names(function)) for output, function in functions.items()]

    @property
    def __signature__(self) -> inspect.Signature:
        merged: dict[str, inspect.Parameter] = {}
        for _, function, _ in self._parts:
            for name, parameter in _parameters(function).items():
                if parameter.kind is parameter.VAR_KEYWORD:
                    merged["**"] = parameter.replace(name="_others")
                elif parameter.kind is not parameter.VAR_POSITIONAL and (
                    name not in merged or parameter.default is parameter.empty
                ):
                    merged[name] = parameter.replace(kind=parameter.KEYWORD_ONLY)
        return inspect.Signature(sorted(merged.values(), key=lambda parameter: parameter.kind))

    def __call__(self, /, **inputs: float) -> dict[str, Any]:
        answers = {}
        for output, function, names in self._parts:
            taken = inputs if names is None else {name: inputs[name] for name in names if name in inputs}
            answers[output] = answer = function(**taken)
            if type(answer).__name__ == "bool":
                raise InputError("return a margin such as R - S, not true or false.", ["limit_state"])
        return answers


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):
        raise InputError(f"{function!r} does not name its arguments. Wrap it in a lambda.", ["limit_state"]) from None


def _names(function: Callable[..., Any]) -> tuple[str, ...] | None:
    """The arguments that a function names, or None if it takes any."""
    parameters = _parameters(function)
    return None if any(each.kind is each.VAR_KEYWORD for each in parameters.values()) else tuple(parameters)
