"""Keeps each finished case of a sweep on disk, so that an interrupted study resumes."""

import json
import zlib
from collections.abc import Iterator
from pathlib import Path

from .._result import Result
from .record import plain
from .saving import cannot_write
from .sweep import Values

#: Each version of a study has a journal of its own, so that a trial with other values loses nothing.
_VERSIONS_KEPT = 3


class Journal:
    """A line for each case: a checksum, then its results. A line that a crash cut short is passed over."""

    def __init__(self, folder: Path, fingerprint: str, fresh: bool) -> None:
        self._path = folder / "cases" / f"{fingerprint[:32]}.log"
        try:
            self._path.parent.mkdir(exist_ok=True)
            self._saved = {} if fresh else dict(self._read())
            self._file = self._path.open("wb" if fresh else "ab", buffering=0)
            self._file.write(b"\n")
            self._drop_old_versions()
        except OSError as error:
            raise cannot_write(self._path, error) from error

    def take(self, values: Values) -> list[Result] | None:
        saved = self._saved.pop(_key(values), None)
        return None if saved is None else [Result.from_dict(entry) for entry in json.loads(saved)]

    def add(self, values: Values, results: list[Result]) -> None:
        entry = b"%s\t%s" % (_key(values), json.dumps([result.to_dict() for result in results]).encode())
        try:
            self._file.write(b"%08x\t%s\n" % (zlib.crc32(entry), entry))
        except OSError as error:
            raise cannot_write(self._path, error) from error

    def close(self, keep: bool) -> None:
        self._file.close()
        if not keep:
            self._path.unlink(missing_ok=True)

    def _read(self) -> Iterator[tuple[bytes, bytes]]:
        if self._path.exists():
            with self._path.open("rb") as file:
                for line in file:
                    checksum, _, entry = line.rstrip(b"\n").partition(b"\t")
                    if checksum == b"%08x" % zlib.crc32(entry):
                        key, _, results = entry.partition(b"\t")
                        yield key, results

    def _drop_old_versions(self) -> None:
        journals = sorted(self._path.parent.glob("[0-9a-f]" * 32 + ".log"), key=lambda path: path.stat().st_mtime_ns)
        for path in journals[:-_VERSIONS_KEPT]:
            if path != self._path:
                path.unlink(missing_ok=True)


def _key(values: Values) -> bytes:
    return json.dumps(plain(values)).encode()
