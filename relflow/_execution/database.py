"""The store's SQLite file: its format, and what to tell the user when it cannot be used."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._errors import InputError

FILE_NAME = "runs.sqlite"
FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"RFLW")
_SECONDS_TO_WAIT_FOR_A_LOCK = 60
_TABLES = (
    "CREATE TABLE models (id INTEGER PRIMARY KEY, fingerprint TEXT NOT NULL, inputs TEXT NOT NULL,"
    " UNIQUE (fingerprint, inputs))",
    "CREATE TABLE layouts (id INTEGER PRIMARY KEY, outputs TEXT NOT NULL UNIQUE)",
    # `layout` is NULL for a failed run, whose `outputs` then say why. The index holds only a hash of the inputs,
    # which keeps it small however many variables there are.
    "CREATE TABLE runs (id INTEGER PRIMARY KEY, model INTEGER NOT NULL, hash INTEGER NOT NULL, inputs BLOB NOT NULL,"
    " layout INTEGER, outputs BLOB NOT NULL, checksum INTEGER NOT NULL, seconds REAL NOT NULL)",
    "CREATE INDEX runs_by_point ON runs (model, hash)",
)


class Damaged(sqlite3.DatabaseError):
    """SQLite can read the file, but it does not hold what relflow wrote."""


class Database:
    """One connection, which threads take turns at."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self._path = path
        self._lock = threading.RLock()
        with self._explained():
            if create:
                path.parent.mkdir(parents=True, exist_ok=True)
            name = path if create else _for_reading(path)
            self._connection = sqlite3.connect(
                name,
                timeout=_SECONDS_TO_WAIT_FOR_A_LOCK,
                isolation_level=None,
                check_same_thread=False,
                uri=isinstance(name, str),
            )
        try:
            self._open(create)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._explained():
            yield self._connection

    @contextmanager
    def writing(self, *, durable: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction. Any survives a kill; a ``durable`` one, which waits for the disk, a power cut too."""
        with self.reading() as connection:
            connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                yield connection

    def expect_bulk(self) -> None:
        """Large batches touch the whole index. Small ones are quicker with a small cache, whose memory is reused."""
        with self.reading() as connection:
            connection.execute("PRAGMA cache_size = -32768")

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _open(self, create: bool) -> None:
        with self.reading() as connection:
            #: Whether the file has no tables yet.
            self.empty = self._is_empty(connection)
            if create:
                _use_write_ahead_log(connection)
                # Quick runs touch the whole index at every commit, and the default would copy it each time.
                connection.execute("PRAGMA wal_autocheckpoint = 16384")
                # On macOS a plain sync leaves the data in the drive's cache. Other systems ignore this.
                connection.execute("PRAGMA fullfsync = ON")
        if create and self.empty:
            with self.writing() as connection:
                if self._is_empty(connection):  # Another process may have been quicker.
                    marks = (f"PRAGMA application_id = {_APPLICATION_ID}", f"PRAGMA user_version = {FORMAT}")
                    for statement in (*_TABLES, *marks):
                        connection.execute(statement)

    def _is_empty(self, connection: sqlite3.Connection) -> bool:
        """Raises unless the file is empty or a store that this version can read."""
        application, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if version > FORMAT and application == _APPLICATION_ID:
            raise InputError(
                f"this store has format {version}, from a newer relflow; this one reads format {FORMAT}. "
                "Upgrade relflow, or choose another folder for the results. The store was not changed.",
                place=str(self._path),
            )
        if (application, version, tables) != (0, 0, 0) and (application, version) != (_APPLICATION_ID, FORMAT):
            raise Damaged("it is not a relflow store")
        return not tables

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
            raise InputError(_advice(error), place=str(self._path)) from error


def _for_reading(path: Path) -> Path | str:
    """Even to read, SQLite makes files beside the store, unless it is told that nothing can change it."""
    archived = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    return f"{path.absolute().as_uri()}?immutable=1" if archived else path


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # SQLite does not wait for a lock when it changes the journal mode, so two new processes can collide here.
    deadline = time.monotonic() + _SECONDS_TO_WAIT_FOR_A_LOCK
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _advice(error: Exception) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return (
            f"cannot write to the store ({error}). The disk may be full: free some space, and run again to resume. "
            "If it is a network drive, choose a local folder for the results."
        )
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL")):
        return "another program keeps the store locked. Close it, and run again to resume."
    if isinstance(error, OSError) or code.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM")):
        return f"cannot open the store for writing ({error}). Check the folder's permissions, or choose another."
    return (
        f"the store is damaged ({error}). It was left as it is. Restore a copy, or move it away to start "
        "with an empty one."
    )
