"""Lets a study be checked without importing its own plugins."""

import ast
import re
from collections.abc import Iterable
from pathlib import Path

from .._errors import InputError, inside
from .._registry import Entry, Registry, installed_registry
from .._tables.files import read_bytes
from .source import MAX_BYTES


class Unseen(Exception):
    """The study uses a name that only its own plugin files can supply."""


class WaryRegistry(Registry):
    """The installed plugins. Any other name that one of ``files`` spells out raises Unseen, and is noted."""

    def __init__(self, files: Iterable[object], folder: Path) -> None:
        self.entries = installed_registry().entries
        self.unseen: dict[str, None] = {}
        self._words: set[str] = set()
        for index, file in enumerate(files):
            with inside("plugins", index):
                self._words |= _words_in(folder / str(file))

    def entry(self, kind: str, name: object) -> Entry:
        try:
            return super().entry(kind, name)
        except InputError:
            if self.expects(name):
                raise Unseen from None
            raise

    def expects(self, name: object) -> bool:
        """Whether the files may supply ``name``."""
        if isinstance(name, str) and re.sub("[ -]", "_", name.lower()).partition(".")[0] in self._words:
            self.unseen[name] = None
            return True
        return False


def _words_in(path: Path) -> set[str]:
    source = read_bytes(path, MAX_BYTES)
    try:
        ast.parse(source, path.name)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{path.name} is not valid Python: {error}.") from None
    words = set(re.findall(r"\w+", source.decode("utf-8", "replace").lower().replace("-", "_")))
    return words | {word.removesuffix("_membership") for word in words}
