"""Finds the keys of a sweep or of ``--set`` that can change no result."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from .._errors import InputError
from .._expression import Expression
from .case import Case
from .source import leaves
from .study import Study

_RIVALS = {"std": "cov", "cov": "std"}


def idle_remarks(study: Study, may_import_model: bool) -> list[str]:
    """A remark for each such key. Where it cannot be known whether a name is used, it counts as used."""
    base = study.base
    given = [*study.overrides, *(study.sweep.changes(study.cases[0]) if study.sweep else ())]
    keys = [key for key in given if key.partition(".")[0] in base.inputs]
    is_opaque = study.settings.plugins or (base.problem.model and not may_import_model)
    used = base.inputs if is_opaque or not keys else _used(base, study.cases if study.sweep else ())
    remarks = []
    for index, key in enumerate(keys):
        name, _, option = key.partition(".")
        if name not in used:
            remarks.append(f"{key} changes nothing: no limit state, model or step uses {name}.")
        elif option in _RIVALS and (rival := f"{name}.{_RIVALS[option]}") in keys[index:]:
            remarks.append(f"{key} changes nothing: {rival} is given too, and replaces it.")
    return remarks


def _used(base: Case, cases: Sequence[Mapping[str, object]]) -> set[str]:
    problem, spec = base.problem, base.problem.spec
    written = {**(spec["parameters"] or {}), **(spec["variables"] or {}), **(spec["define"] or {})}
    sources = {name: [entry] for name, entry in written.items()}
    roots = [spec[key] for key in ("limit_state", "correlation", "copula", "membership")]
    roots += [step.spec for step in base.steps]
    for key in cases[0] if cases else ():
        name = key.partition(".")[0]
        (sources[name] if name in base.inputs else roots).append([case[key] for case in cases])
    waiting = _words(roots) | set(problem._model_inputs)
    if _is_table(spec["correlation"]):  # its cells may name any parameter
        waiting |= problem.constants.keys()
    used: set[str] = set()
    while waiting:
        used.add(name := waiting.pop())
        waiting |= _words(sources.get(name)) - used
    return used


def _is_table(correlation: object) -> bool:
    is_file = isinstance(correlation, str | Path) or (isinstance(correlation, Mapping) and "file" in correlation)
    return is_file or any(hasattr(value, "__array__") for value, _ in leaves(correlation))


def _words(data: object) -> set[str]:
    texts = {value for value, _ in leaves(data) if isinstance(value, str)}
    return {word for text in texts for word in _words_of(text)}


def _words_of(text: str) -> Iterable[str]:
    try:
        return Expression(text).words
    except InputError:  # such as d.mean
        return re.findall(r"\w+", text)
