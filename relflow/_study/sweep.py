"""The cases of a study: a grid, a list, or a table with a row for each."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import Field

from .._errors import InputError, inside, quoted
from .._options import Options, mapping, validate
from .._tables.header import folded
from .case import Case
from .case_table import LABELS, CaseTable

MAX_CASES = 100_000
_LONGEST_VALUE = 80

Values = dict[str, Any]


class Range(Options):
    """Values from one number to another, both included."""

    start: float = Field(alias="from", description="The first value.")
    to: float = Field(description="The last value.")
    count: int = Field(ge=2, le=MAX_CASES, description="How many values.")
    spacing: Literal["linear", "log"] = Field("linear", description="Equal steps, or equal ratios.")

    def values(self) -> list[float]:
        if self.spacing == "log" and min(self.start, self.to) <= 0:
            raise InputError("log spacing needs `from` and `to` above zero.", ["spacing"])
        shares = np.linspace(0, 1, self.count)
        if self.spacing == "log":
            spaced = self.start ** (1 - shares) * self.to**shares
        else:
            spaced = self.start * (1 - shares) + self.to * shares
            spaced[abs(spaced) < 1e-14 * abs(self.to)] = 0
        # Rounded, so that a case reads 0.3 and not 0.30000000000000004.
        return [self.start, *(float(f"{value:.14g}") for value in spaced[1:-1]), self.to]


@dataclass(frozen=True)
class Sweep:
    kind: Literal["grid", "table"]
    cases: Sequence[Values]
    #: ``error(message, case, key)`` is placed where that case, or its value for ``key``, is written.
    error: Callable[[str, int, str | None], InputError]
    labels: Collection[str] = ()

    @property
    def keys(self) -> list[str]:
        return list(self.cases[0])

    def changes(self, values: Values) -> Values:
        return {key: value for key, value in values.items() if key not in self.labels}


def read_sweep(spec: object, base: Case, pinned: Collection[str]) -> Sweep | None:
    """``pinned`` keys have been given one value from outside the study, and are not swept."""
    if spec is None:
        return None
    with inside("sweep"):
        if isinstance(spec, str | Path):
            sweep = _from_table(base.problem.folder / spec, base, pinned)
        elif isinstance(spec, list | tuple):
            sweep = _from_list(spec, base, pinned)
        else:
            sweep = _from_grid(mapping(spec, "{P: [1, 2], d.mean: {from: 28, to: 32, count: 5}}"), base, pinned)
    return sweep if sweep.keys else None


def describe_case(values: Mapping[str, Any]) -> str:
    return ", ".join(_describe_value(key, value) for key, value in values.items())


def _describe_value(key: str, value: object) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
    return text if text and isinstance(value, str) and folded(key) in LABELS else f"{key} = {text}"


def _from_grid(spec: Values, base: Case, pinned: Collection[str]) -> Sweep:
    axes, count = {}, 1
    for key, values in spec.items():
        with inside(str(key)):
            base.target(key)
            if key not in pinned:
                axes[key] = _axis(values)
                count *= len(axes[key])
        _limit(count)
    cases = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return Sweep("grid", cases, lambda message, _, key: InputError(message, ["sweep", *filter(None, [key])]))


def _axis(spec: object) -> list[Any]:
    if isinstance(spec, Mapping):
        return validate(Range, spec).values()
    values = [] if isinstance(spec, str) or not isinstance(spec, Iterable) else itertools.islice(spec, MAX_CASES + 1)
    if axis := [_plain(value) for value in values]:
        return axis
    raise InputError(f"expected a list such as [1, 2], or {{from: 1, to: 2, count: 5}}, but found {quoted(spec)}.")


def _from_list(rows: Sequence[object], base: Case, pinned: Collection[str]) -> Sweep:
    _limit(len(rows))
    cases: list[Values] = []
    labels = [label for label in LABELS if label not in base.inputs]
    for index, row in enumerate(rows):
        with inside(index):
            cases.append({key: _plain(v) for key, v in mapping(row, "{P: 1, d.mean: 30}").items() if key not in pinned})
            for key in (key for key in cases[-1] if key not in labels):
                with inside(str(key)):
                    base.target(key)
            if cases[-1].keys() != cases[0].keys():
                raise InputError(f"every case gives the same keys as the first: {', '.join(cases[0])}.")

    def error(message: str, index: int, key: str | None) -> InputError:
        return InputError(message, ["sweep", index, *filter(None, [key])])

    return Sweep("table", cases, error, labels)


def _from_table(path: Path, base: Case, pinned: Collection[str]) -> Sweep:
    table = CaseTable(path, base, pinned)
    if not 0 < len(table) <= MAX_CASES:
        raise table.error(f"a sweep has from 1 to {MAX_CASES:,} cases, but this table has {len(table):,}.", None, None)
    return Sweep("table", table.cases(), table.error, table.labels)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or (isinstance(value, float) and math.isnan(value)):
        raise InputError("a value is missing. Give one for every case.")
    return value


def _limit(count: int) -> None:
    if not 0 < count <= MAX_CASES:
        raise InputError(f"a sweep has from 1 to {MAX_CASES:,} cases, but this one has {count:,}.")
