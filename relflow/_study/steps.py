"""The list of steps: reading it, naming each step, and changing their options."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from .._errors import InputError, inside, quoted
from .._options import InnerStep, Options
from .._plugin import Solver
from .._registry import Registry
from .._step import DEFAULT_METHOD, Step, read_step
from .keys import ALL_KEYS
from .unseen import Unseen

MAX_STEPS = 1000
_INNER_STEP = get_args(InnerStep)[1]
_UNCHECKED = Solver(lambda task, options: None, needs_limit_state=False)


def step_specs(given: object) -> list[Any]:
    if given is None:
        return [DEFAULT_METHOD]
    if isinstance(given, str | Mapping):
        return [given]
    if not isinstance(given, Sequence) or not 0 < len(given) <= MAX_STEPS:
        example = "[{method: form}, {method: monte_carlo}]"
        message = f"expected a list of 1 to {MAX_STEPS:,} steps, such as {example}, but found {quoted(given)}."
        raise InputError(message, ["steps"])
    return list(given)


def read_steps(specs: Sequence[Any], registry: Registry) -> tuple[Step, ...]:
    steps = []
    for index, spec in enumerate(specs):
        with inside("steps", index):
            steps.append(_read(spec, registry))
    return _with_distinct_names(steps)


def with_option(step: Step, keys: Sequence[str], value: object, registry: Registry) -> Step:
    """``step`` with one option changed. More than one key reaches into an option that is a mapping."""
    if keys[0] == "name":
        raise InputError("a step's name cannot be changed here.")
    return _read(_replaced({**step.spec, "name": step.name}, keys, value), registry)


def with_inner_steps(step: Step, registry: Registry) -> Iterator[tuple[tuple[str, ...], Step]]:
    """``step`` and the steps written within its options, each after the keys that lead to it."""
    yield (), step
    for key, spec in step.spec.items():
        field = type(step.options).model_fields.get(key) if isinstance(spec, Mapping) else None
        if field and (_INNER_STEP in field.metadata or InnerStep in get_args(field.annotation)):
            yield from (((key, *keys), inner) for keys, inner in with_inner_steps(_read(spec, registry), registry))


def within_step(error: InputError, index: int, step: Step) -> InputError:
    """``error``, marked as this step's unless its path already starts from the top of the study."""
    if not error.path or error.path[0] not in ALL_KEYS or error.path[0] in step.spec:
        error.path = ("steps", index, *error.path)
    return error


def _read(spec: Any, registry: Registry) -> Step:
    try:
        return read_step(spec, registry)
    except Unseen:  # a step that can be named and swept, but neither checked nor run
        given = {"method": spec} if isinstance(spec, str) else spec
        name = given.get("name") or given["method"]
        return Step(name, given["method"], _UNCHECKED, Options(), None, None, None, given)


def _replaced(spec: Mapping[str, Any], keys: Sequence[str], value: object) -> dict[str, Any]:
    key, *deeper = keys
    if deeper:
        inner = spec.get(key) or {}
        if isinstance(inner, str):
            inner = {"type" if key in ("surrogate", "transform") else "method": inner}
        if not isinstance(inner, Mapping):
            raise InputError(f"{key!r} has no options of its own.")
        value = _replaced(inner, deeper, value)
    return {**spec, key: value}


def _with_distinct_names(steps: list[Step]) -> tuple[Step, ...]:
    """A second ``form`` becomes ``form_2``. A name that the study gives goes to the step that it is given to."""
    owner: dict[str, int] = {}
    for index, step in sorted(enumerate(steps), key=lambda entry: not entry[1].spec.get("name")):
        owner.setdefault(step.name, index)
    named = []
    for index, step in enumerate(steps):
        name, number = step.name, 1
        while owner.setdefault(name, index) != index:
            number += 1
            name = f"{step.name}_{number}"
        named.append(dataclasses.replace(step, name=name))
    return tuple(named)
