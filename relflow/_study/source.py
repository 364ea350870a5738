"""A study as it was given, and the line that each part of it stands on."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._errors import InputError, quoted
from .._tables.files import decode, read_bytes
from .yaml import MAX_DEPTH, MAX_VALUES, Keys, read_yaml

MAX_BYTES = 4 * 2**20

Given = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    data: Mapping[str, Any]
    #: Where the study's paths start from.
    folder: Path
    path: Path | None = None
    text: str | None = None
    lines: Mapping[Keys, int] = field(default_factory=dict)

    def placed(self, error: InputError) -> InputError:
        """``error``, given the line of the deepest key on its path that the file has."""
        if error.place is None and self.path:
            known = (error.path[:depth] for depth in range(len(error.path), 0, -1))
            line = next((self.lines[keys] for keys in known if keys in self.lines), None)
            error.place = self.path.name + (f", line {line}" if line else "")
        return error

    @contextmanager
    def placing(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.placed(error)
            raise


def read_source(given: Given) -> Source:
    if isinstance(given, Mapping):
        _refuse_excess(given)
        return Source(dict(given), Path.cwd())
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a study is the path of a file, or a mapping, not {quoted(given)}.")
    path = Path(given)
    text = decode(read_bytes(path, MAX_BYTES), path.name)
    data, lines = read_yaml(text, path.name)
    if not isinstance(data, dict):
        found = "the file is empty" if data is None else f"it holds {quoted(data)}"
        cure = "`relflow init` writes one to start from."
        raise InputError(f"a study has keys such as variables and limit_state, but {found}. {cure}", place=path.name)
    return Source(data, path.absolute().parent, path.absolute(), text, lines)


def leaves(data: object) -> Iterator[tuple[object, int]]:
    """Every key and value within nested mappings and lists, with its depth."""
    waiting = [(data, 0)]
    while waiting:
        yield (entry := waiting.pop())
        value, depth = entry
        if isinstance(value, Mapping):
            waiting += [(item, depth + 1) for pair in value.items() for item in pair]
        elif isinstance(value, list | tuple):
            waiting += [(item, depth + 1) for item in value]


def _refuse_excess(data: Mapping[str, Any]) -> None:
    # A mapping is already in memory, so it may be larger than a file. What matters is that the walk ends.
    most = 10 * MAX_VALUES
    for count, (_, depth) in enumerate(leaves(data)):
        if depth > MAX_DEPTH or count > most:
            raise InputError(f"a study given as a mapping may nest {MAX_DEPTH} levels deep and hold {most:,} values.")
