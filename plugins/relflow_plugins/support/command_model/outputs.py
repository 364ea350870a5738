"""Reads a number from what a solver wrote."""

import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from relflow import InputError, ModelError, Options

from . import patterns
from .columns import in_column
from .numerals import read_number
from .text import read_text

#: For each `take`, which of the numbers count, and how they become one.
_TAKES: dict[str, tuple[slice, Callable[[Iterator[float]], float]]] = {
    "first": (slice(1), next),
    "last": (slice(-1, None), next),
    "max": (slice(None), max),
    "min": (slice(None), min),
    "max_abs": (slice(None), lambda values: max(map(abs, values))),
}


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
        if pattern is not None:
            patterns.compiled(pattern)
        return pattern

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.field is not None and (self.regex is not None or self.after is not None):
            raise ValueError("give either `field`, or `regex` with or without `after`.")
        if self.regex is not None and patterns.compiled(self.regex).groups > 1:
            raise ValueError("`regex` may have one group, for the number. Write the others as (?:...).")
        return self

    def read(self, path: Path, read_once: Callable[[Path], str] = read_text) -> float:
        """Raises ModelError if the file lacks the number, and InputError if relflow cannot tell.

        The difference matters: a failed run may count as a collapse.
        """
        try:
            texts = self._numerals(path, read_once(path))
        except (FileNotFoundError, NotADirectoryError):
            raise ModelError("the file was not written") from None
        except OSError as error:
            raise InputError(f"the file cannot be read: {error.strerror}.") from None
        if not texts:
            raise ModelError("nothing there matches its regex" if self.regex else "there is no number there")
        taken, choose = _TAKES[self.take]
        return choose(map(read_number, texts[taken]))

    def _numerals(self, path: Path, text: str) -> list[str]:
        if self.field is not None:
            is_json = path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "["))
            return _in_json(text, self.field) if is_json else in_column(path, text, self.field, _TAKES[self.take][0])
        if self.after is not None:
            if (end := patterns.end_of_last(self.after, text)) is None:
                raise ModelError("nothing there matches its `after`")
            text = text[end:]
        if self.regex is None:
            return [text.strip()] if text.strip() else []
        return patterns.numerals(self.regex, text)


def stays_inside(name: str) -> bool:
    path = PurePath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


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
