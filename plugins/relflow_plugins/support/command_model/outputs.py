"""Reads a number from what a solver wrote."""

import contextlib
import json
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from relflow import InputError, ModelError, Options, read_table

from .numerals import read_number
from .text import read_text

_TAKES: dict[str, Callable[[Iterable[float]], float]] = {
    "max": max,
    "min": min,
    "max_abs": lambda values: max(map(abs, values)),
}
#: What may follow a capture and still belong to its number. 1.0E+00-2.0E+00 is two numbers, as in a .frd file.
_REST_OF_NUMERAL = re.compile(r"\d*(?:\.\d*)?(?:[EeDd][+-]?\d+|[+-]\d{3}(?![\d.]))?", re.ASCII)


class Output(Options):
    file: str = Field(min_length=1, description="The file in the run's folder, or `stdout` or `stderr`.")
    regex: str | None = Field(
        None, description="A regular expression whose one group is the number. `^` and `$` match at each line."
    )
    after: str | None = Field(None, description="A regular expression. Only the text after its last match is searched.")
    field: str | None = Field(
        None, description="A path into JSON, such as `results.tip` or `nodes[2].u`, or the header of a CSV column."
    )
    take: Literal["last", "first", "max", "min", "max_abs"] = Field(
        "last", description="Which number to take if there are several: matches, rows, or items of a JSON list."
    )

    @field_validator("file")
    @classmethod
    def _stays_inside(cls, file: str) -> str:
        if not stays_inside(file):
            raise ValueError("give a path inside the run's folder. Runs at the same time would share any other file.")
        return file

    @field_validator("regex", "after")
    @classmethod
    def _compiles(cls, pattern: str | None) -> str | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                re.compile(pattern or "", re.MULTILINE)
        except (re.error, RecursionError, OverflowError) as error:
            raise ValueError(f"this is not a regular expression: {error}. In YAML, put it in single quotes.") from None
        return pattern

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.field is not None and (self.regex is not None or self.after is not None):
            raise ValueError("give either `field`, or `regex` with or without `after`.")
        if self.regex is not None and re.compile(self.regex, re.MULTILINE).groups > 1:
            raise ValueError("`regex` may have one group, for the number. Write the others as (?:...).")
        return self

    def read(self, path: Path, read_once: Callable[[Path], str] = read_text) -> float:
        """Raises ModelError unless the file holds the number."""
        try:
            texts = self._numerals(path, read_once(path))
        except FileNotFoundError:
            raise ModelError("the file was not written") from None
        except OSError as error:
            raise ModelError(f"the file cannot be read: {error.strerror}") from None
        if not texts:
            raise ModelError("nothing there matches its regex" if self.regex else "there is no number there")
        if self.take in _TAKES:
            return _TAKES[self.take](map(read_number, texts))
        return read_number(texts[0 if self.take == "first" else -1])

    def _numerals(self, path: Path, text: str) -> list[str]:
        if self.field is not None:
            is_json = path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "["))
            return _in_json(text, self.field) if is_json else _in_table(path, self.field)
        if self.after is not None:
            ends = [match.end() for match in re.finditer(self.after, text, re.MULTILINE)]
            if not ends:
                raise ModelError("nothing there matches its `after`")
            text = text[ends[-1] :]
        if self.regex is None:
            return [text.strip()] if text.strip() else []
        return [_whole_numeral(match) for match in re.finditer(self.regex, text, re.MULTILINE)]


def stays_inside(name: str) -> bool:
    path = PurePath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


def _whole_numeral(match: re.Match[str]) -> str:
    """A pattern such as [-.0-9]+ stops short in 1.5D+03. What it leaves is part of the number all the same."""
    group = match.re.groups
    text, end = match[group] or "", match.end(group)
    if not text or text[-1] not in "0123456789.+-EeDd" or end < match.end():
        return text
    if text[-1] in "EeDd+-":
        return text + re.match(r"[+-]?\d*", match.string[end : end + 8])[0]  # type: ignore[index]
    rest = _REST_OF_NUMERAL.match(match.string, end)
    with contextlib.suppress(ModelError):
        read_number(longer := text + (rest[0] if rest else ""))
        return longer
    return text


def _in_json(text: str, field: str) -> list[str]:
    try:
        value: Any = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise ModelError(f"the file is not JSON: {error}") from None
    for key in [field] if isinstance(value, dict) and field in value else re.findall(r"[^.\[\]]+", field):
        try:
            value = value[int(key)] if isinstance(value, list) else dict.__getitem__(value, key)
        except (LookupError, TypeError, ValueError):
            raise ModelError(f"it has no {key!r}") from None
    items = value if isinstance(value, list) else [value]
    return [str(int(item)) if isinstance(item, bool) else _shown(item) for item in items]


def _shown(item: object) -> str:
    return item if isinstance(item, str) else "null" if item is None else f"a {type(item).__name__}"


def _in_table(path: Path, header: str) -> list[str]:
    try:
        table = read_table(path)
        cells = [table.value(row, header) for row in range(len(table))]
    except InputError as error:
        raise ModelError(error.message) from None
    return [repr(cell) if isinstance(cell, float) else cell or "" for cell in cells]
