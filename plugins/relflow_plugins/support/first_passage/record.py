"""Reads a measured response as evenly spaced readings."""

import functools
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from relflow import Array, read_table

from .options import HistoryFile

_TIME_HEADERS = ("time", "t", "seconds", "time_s", "t_s", "zeit", "时间")
_SPELLINGS = {
    1e-6: "µs μs us microsecond",
    1e-3: "ms msec millisecond 毫秒",
    1.0: "s sec second 秒",
    60.0: "min minute 分 分钟",
    3600.0: "h hr hour 小时",
    86400.0: "d day 天",
}
_SECONDS_IN = {word + s: size for size, words in _SPELLINGS.items() for word in words.split() for s in ("", "s")}
_BRACKETS = re.compile(r"[(\[（]\s*(.*?)\.?\s*[)\]）]$")
_FEWEST_READINGS = 50
#: In usual steps. Across a longer gap, interpolation would invent readings.
_LONGEST_GAP = 4.5
#: A spacing that varies by less than this share is rounding or jitter of the clock.
_JITTER = 0.3
#: In bytes, and above the table reader's limit. A vast file must reach that refusal without being read to its end.
_MOST_DIGESTED = 2**26


@dataclass(frozen=True)
class Record:
    values: Array
    time_step: float

    @property
    def length(self) -> float:
        return self.time_step * len(self.values)


def read_record(folder: Path, given: str | HistoryFile) -> Record:
    spec = HistoryFile.model_validate({"file": given}) if isinstance(given, str) else given
    try:
        with (folder / spec.file).open("rb") as file:
            digest = hashlib.sha256(file.read(_MOST_DIGESTED)).digest()
    except (OSError, ValueError):
        # A sheet of a workbook, or a fault that the table reader words better.
        return _read(folder, spec)
    return _remembered(folder, spec, digest)


@functools.lru_cache(maxsize=4)
def _remembered(folder: Path, spec: HistoryFile, digest: bytes) -> Record:
    """A long record is slow to parse, and every case of a sweep asks for it twice."""
    return _read(folder, spec)


def _read(folder: Path, spec: HistoryFile) -> Record:
    table = read_table(folder / spec.file)
    if spec.time and spec.time_step:
        raise table.error("the history has both `time` and `time_step`. Keep one.")
    time = _time_column(table, spec)
    if time is None and not spec.time_step:
        raise table.error(
            "there is no column of times. Head one `time`, or write history: {file: ..., time_step: seconds}."
        )
    values = table.numbers(spec.column or _only_other_column(table, time))
    if len(values) < _FEWEST_READINGS:
        raise table.error(f"a history needs {_FEWEST_READINGS} readings or more, but this has {len(values)}.")
    if values.min() == values.max():
        raise table.error("the response never changes. Check that this is the right column.")
    return Record(values, spec.time_step) if spec.time_step else _evenly_spaced(table, time or 0, values)


def _time_column(table: Any, spec: HistoryFile) -> int | None:
    if spec.time:
        table.texts(spec.time)  # An unknown header is an error that names the nearest.
        return table.find(spec.time)
    named = table.find(*_TIME_HEADERS)
    if named is None and not spec.time_step and len(table.columns) > 1:
        return None if (spec.column and table.find(spec.column) == 0) or _counts_rows(table) else 0
    return named


def _counts_rows(table: Any) -> bool:
    """Whether the first column may be the readings' numbers, which would pass for a step of one second."""
    return _unit(table, 0) is None and bool((np.diff(table.numbers(0)) == 1).all())


def _only_other_column(table: Any, time: int | None) -> int:
    others = [column for column in range(len(table.columns)) if column != time]
    if len(others) > 1:
        others = [column for column in others if _has_numbers(table, column)] or others
    if not others:
        raise table.error("there is no column for the response beside the times. Add one.")
    if len(others) > 1:
        names = ", ".join(table.columns[column] for column in others[:12])
        raise table.error(f"say which of {names} is the response, with history: {{file: ..., column: ...}}.")
    return others[0]


def _has_numbers(table: Any, column: int) -> bool:
    return any(isinstance(table.value(row, column), float) for row in range(len(table)))


def _unit(table: Any, column: int) -> float | None:
    """The seconds in the unit that the header states, if it states one."""
    header = table.columns[column].lower()
    if not (bracketed := _BRACKETS.search(header)):
        return _SECONDS_IN.get(re.split(r"[_/ ]", header)[-1])
    if bracketed[1] not in _SECONDS_IN:
        raise table.error(f"{bracketed[1]!r} is no unit of time. Write s, ms, µs, min, h or d.", None, column)
    return _SECONDS_IN[bracketed[1]]


def _evenly_spaced(table: Any, column: int, values: Array) -> Record:
    times = table.numbers(column) * (_unit(table, column) or 1.0)
    steps = np.diff(times)
    if (steps <= 0).any():
        message = "each time must be later than the one before. Sort the rows, or name the `time` column."
        raise table.error(message, int(np.argmax(steps <= 0)) + 1, column)
    if steps.max() > _LONGEST_GAP * np.median(steps):
        message = f"{steps.max():g} s pass here without a reading. Use an unbroken part of the record."
        raise table.error(message, int(steps.argmax()) + 1, column)
    if np.ptp(steps) > _JITTER * steps.mean():
        values = np.interp(np.linspace(times[0], times[-1], len(times)), times, values)
    return Record(values, float(steps.mean()))
