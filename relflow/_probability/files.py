"""Tables of data and of correlations, read once however many cases a sweep has."""

import functools
from pathlib import Path

from .._tables import Table, read_table
from .._tables.cells import MAX_BYTES
from .._tables.files import read_bytes
from .._tables.reading import file_and_sheet


def table_at(path: Path, sheet: str | None) -> Table:
    return _parsed(path, sheet, read_bytes(file_and_sheet(path)[0], MAX_BYTES))


@functools.lru_cache(maxsize=4)
def _parsed(path: Path, sheet: str | None, content: bytes) -> Table:
    """``content`` is part of the key, because a file can change without its time or its size doing so."""
    return read_table(path, sheet)
