"""Finds and hashes the files that a model names."""

import contextlib
import glob
import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from relflow import InputError

MAX_FILES = 10_000
_LITTER = {"__pycache__", ".git", ".DS_Store"}


def relative(path: Path, folder: Path) -> Path:
    """``path`` as seen from ``folder``, so that it holds wherever both are copied to."""
    with contextlib.suppress(ValueError):  # On another drive there is no such path.
        return Path(os.path.relpath(path, folder)) if path.is_absolute() else path
    return path


def matches(folder: Path, entry: Path, place: list[str | int]) -> list[Path]:
    """The files and folders that a name or a pattern stands for."""
    if os.path.exists(folder / entry):  # noqa: PTH110 (unlike Path.exists it never raises)
        return [folder / entry]
    found = [] if "\0" in str(entry) else sorted(glob.glob(str(entry), root_dir=folder, recursive=True))  # noqa: PTH207
    paths = [path for path in map(Path, found) if not any(_holds_results(folder / up) for up in _and_parents(path))]
    if not paths:
        raise InputError(f"there is no file {folder / entry}. Paths are relative to the study file.", place)
    return [folder / path for path in paths]


def _and_parents(path: Path) -> list[Path]:
    return [path, *path.parents[:-1]]


def within(path: Path, place: list[str | int]) -> list[Path]:
    """A file itself, or all the files in a folder."""
    found = [path] if path.is_file() else []
    for parent, folders, names in os.walk(path, followlinks=True):
        folders[:] = sorted(name for name in set(folders) - _LITTER if not _holds_results(Path(parent, name)))
        found += filter(Path.is_file, (Path(parent, name) for name in sorted(set(names) - _LITTER)))
        if len(found) > MAX_FILES:
            raise InputError(f"{path} holds more than {MAX_FILES:,} files. Name only those that are needed.", place)
    return found


def _holds_results(folder: Path) -> bool:
    """A wide pattern must not take in the study's own results, which change with every run."""
    studies = [folder.with_suffix(suffix) for suffix in (".yaml", ".yml")] if folder.suffix == ".results" else []
    return os.path.isdir(folder) and any(map(os.path.isfile, [folder / "runs.sqlite", *studies]))  # noqa: PTH112


def dependencies(folder: Path, entries: Iterable[Path]) -> list[Path]:
    return [
        file
        for index, entry in enumerate(entries)
        for match in matches(folder, entry, ["depends_on", index])
        for file in within(match, ["depends_on", index])
    ]


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Paths are relative to the study file.") from error


def digest(*parts: object) -> str:
    """``parts`` are plain data, whose repr says all."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
