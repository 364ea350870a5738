"""The store as a table."""

import itertools
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .database import FILE_NAME, Damaged, Database
from .runs import DOUBLE, bytes_as_rows
from .store import read_names, verify

if TYPE_CHECKING:
    import pandas as pd

_FACTS = ["run.model", "run.seconds", "run.failure"]


def stored_runs(folder: str | Path) -> "pd.DataFrame":
    """The model runs kept in a results folder, oldest first, with a column for each input and output.

    ``run.model`` is the fingerprint of the model that made the run, ``run.seconds`` the time it took, and
    ``run.failure`` the reason why it failed, if it did.
    """
    import pandas as pd

    path = Path(folder) if Path(folder).is_file() else Path(folder) / FILE_NAME
    if not path.is_file():
        raise InputError(f"there is no store in {folder}. Give the results folder of a study that has a model.")
    database = Database(path, create=False)
    try:
        with database.reading() as connection:
            parts = [] if database.empty else [pd.DataFrame(part) for part in _parts(connection)]
    finally:
        database.close()
    if not parts:
        return pd.DataFrame(columns=_FACTS)
    table = pd.concat(parts).sort_values("run.id").reset_index(drop=True)
    values = [name for name in table if name not in ("run.id", *_FACTS)]
    return table.reindex(columns=[*values, *_FACTS])


def _parts(connection: sqlite3.Connection) -> Iterator[dict[str, Any]]:
    """The columns of each set of runs that share their names. Of runs at one point, the latest."""
    rows = connection.execute(
        "SELECT model, layout, max(id), inputs, outputs, checksum, seconds FROM runs"
        " GROUP BY model, layout, inputs ORDER BY model, layout"
    )
    for (model, layout), group in itertools.groupby(rows, key=lambda row: row[:2]):
        _, _, ids, points, outputs, checksums, seconds = map(list, zip(*group, strict=True))
        names = () if layout is None else read_names(connection, "SELECT outputs FROM layouts WHERE id = ?", layout)
        for point, packed, checksum in zip(points, outputs, checksums, strict=True):
            verify(point, names, packed, checksum)
        inputs = _columns(read_names(connection, "SELECT inputs FROM models WHERE id = ?", model), points)
        if layout is None:
            answers = {"run.failure": [json.loads(failure)["reason"] for failure in outputs]}
        else:
            answers = _columns(names, outputs)
        answers = {f"{name}.output" if name in inputs else name: column for name, column in answers.items()}
        [fingerprint] = connection.execute("SELECT fingerprint FROM models WHERE id = ?", [model]).fetchone()
        yield {**inputs, **answers, "run.id": ids, "run.model": fingerprint, "run.seconds": seconds}


def _columns(names: tuple[str, ...], rows: list[bytes]) -> dict[str, Any]:
    if any(len(row) != DOUBLE.itemsize * len(names) for row in rows):
        raise Damaged("some runs do not fit their names")
    return dict(zip(names, bytes_as_rows(rows, len(names)).T, strict=True))
