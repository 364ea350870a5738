"""Tables in CSV and XLSX files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._errors import InputError


@contextmanager
def variables_table(path: Path) -> Iterator[dict[str, Any]]:
    """The specs in a table of variables. An InputError raised in the block is given its cell."""
    raise InputError("give the variables as a mapping.", ["variables"])
    yield {}
