"""Notices a model's files being edited while it runs, which would file new answers under the old fingerprint."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from .._errors import ModelError


class Edits:
    def __init__(self, paths: Iterable[Path]) -> None:
        self._stamps = {path: _stamp(path) for path in paths}
        self._digests = {path: _digest(path) for path in self._stamps}

    def refuse(self) -> None:
        for path, stamp in self._stamps.items():
            if (now := _stamp(path)) != stamp:
                if _digest(path) != self._digests[path]:
                    raise ModelError(
                        f"{path} changed while the study ran, so its runs would mix two models. Run it again. "
                        "The runs so far stay stored for the file as it was."
                    )
                self._stamps[path] = now


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _digest(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        return None
