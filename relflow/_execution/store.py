"""Finished runs on disk, by the model's fingerprint and the exact inputs."""

import functools
import json
import sqlite3
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any
from zlib import crc32

from .database import FILE_NAME, Damaged, Database
from .runs import Failure, Run

#: Fewer than the 999 variables that older builds of SQLite allow in a statement.
_POINTS_IN_A_QUERY = 900
_BULK = 2000
#: After a run this long, waiting for the disk costs nothing that matters.
_SECONDS_WORTH_A_SYNC = 1.0


class Store:
    """With ``fresh``, each model's earlier runs are dropped when it is first used. Other models keep theirs."""

    def __init__(self, folder: Path, fresh: bool = False) -> None:
        self._database = Database(folder / FILE_NAME, create=True)
        self._fresh = fresh
        self._used: set[str] = set()

    def shelf(self, fingerprint: str, inputs: Sequence[str], terms: str | None) -> "StoredRuns":
        """``terms`` are the conditions under which a failed run may stand. With None, none does."""
        row = (fingerprint, _listed(inputs))
        with self._database.writing() as connection:
            if self._fresh and fingerprint not in self._used:
                connection.execute(
                    "DELETE FROM runs WHERE model IN (SELECT id FROM models WHERE fingerprint = ?)", [fingerprint]
                )
            connection.execute("INSERT OR IGNORE INTO models (fingerprint, inputs) VALUES (?, ?)", row)
            [model] = connection.execute("SELECT id FROM models WHERE fingerprint = ? AND inputs = ?", row).fetchone()
        self._used.add(fingerprint)
        return StoredRuns(self._database, model, terms)

    def close(self) -> None:
        self._database.close()


class StoredRuns:
    """The runs of one model."""

    def __init__(self, database: Database, model: int, terms: str | None) -> None:
        self._database, self._model, self._terms = database, model, terms
        self._layouts: dict[tuple[str, ...], int] = {}
        self._names: dict[int, tuple[str, ...]] = {}

    def find(self, points: Collection[bytes]) -> dict[bytes, Run]:
        wanted, hashes = set(points), sorted(map(crc32, points))
        found: dict[bytes, Run] = {}
        if len(hashes) > _BULK:
            self._database.expect_bulk()
        with self._database.reading() as connection:
            for start in range(0, len(hashes), _POINTS_IN_A_QUERY):
                some = hashes[start : start + _POINTS_IN_A_QUERY]
                query = "SELECT inputs, layout, outputs, checksum FROM runs WHERE model = ? AND hash IN "
                rows = connection.execute(f"{query}({'?,' * (len(some) - 1)}?)", [self._model, *some]).fetchall()
                for point, layout, outputs, checksum in rows:
                    names = () if layout is None else self._names.get(layout) or self._read_layout(connection, layout)
                    verify(point, names, outputs, checksum)
                    if point not in wanted:
                        continue
                    if layout is not None:
                        found[point] = names, outputs
                    elif (failure := json.loads(outputs))["terms"] == self._terms:
                        found.setdefault(point, Failure(failure["reason"]))
        return found

    def add(self, runs: Mapping[bytes, Run], seconds: float) -> None:
        """Commit runs that took ``seconds`` each."""
        rows = []
        for point, run in runs.items():
            names, outputs = ((), self._as_json(run)) if isinstance(run, Failure) else run
            layout = (self._layouts.get(names) or self._add_layout(names)) if names else None
            hashed = crc32(point)
            rows.append((self._model, hashed, point, layout, outputs, crc32(outputs, hashed ^ _hash(names)), seconds))
        with self._database.writing(durable=seconds * len(rows) > _SECONDS_WORTH_A_SYNC) as connection:
            connection.executemany("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", rows)

    def _as_json(self, failure: Failure) -> bytes:
        return json.dumps({"reason": failure.reason, "terms": self._terms}).encode()

    def _read_layout(self, connection: sqlite3.Connection, layout: int) -> tuple[str, ...]:
        self._names[layout] = read_names(connection, "SELECT outputs FROM layouts WHERE id = ?", layout)
        return self._names[layout]

    def _add_layout(self, names: tuple[str, ...]) -> int:
        row = [_listed(names)]
        with self._database.writing() as connection:
            connection.execute("INSERT OR IGNORE INTO layouts (outputs) VALUES (?)", row)
            [layout] = connection.execute("SELECT id FROM layouts WHERE outputs = ?", row).fetchone()
        self._layouts[names] = layout
        return layout


def verify(point: Any, names: tuple[str, ...], outputs: Any, checksum: Any) -> None:
    """SQLite checks the structure of its file, but not the values in it."""
    whole = type(point) is bytes and type(outputs) is bytes
    if not whole or crc32(outputs, crc32(point) ^ _hash(names)) != checksum:
        raise Damaged("a run does not match its checksum")


@functools.lru_cache(maxsize=64)
def _hash(names: tuple[str, ...]) -> int:
    return crc32(_listed(names).encode())


def _listed(names: Sequence[str]) -> str:
    return json.dumps(list(map(str, names)))


def read_names(connection: sqlite3.Connection, query: str, row: int) -> tuple[str, ...]:
    try:
        return tuple(map(str, json.loads(connection.execute(query, [row]).fetchone()[0])))
    except (TypeError, ValueError) as error:
        raise Damaged("the names of some inputs or outputs are lost") from error
