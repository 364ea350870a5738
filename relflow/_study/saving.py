"""Writes files whole or not at all."""

import os
import uuid
from pathlib import Path

from .._errors import InputError, RelflowError


def prepare_folder(folder: Path) -> None:
    """Find out before a long run, not after it, that its results cannot be saved."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = _scratch_beside(folder / "results")
        probe.touch()
        probe.unlink()
    except (OSError, ValueError) as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else getattr(error, "strerror", error)
        raise InputError(f"cannot write results in {folder}: {reason}. Choose another folder with --out.") from error


def write_whole(path: Path, content: bytes) -> None:
    scratch = _scratch_beside(path)
    try:
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def cannot_write(path: Path, error: OSError) -> RelflowError:
    cure = "Close any program that has it open" if isinstance(error, PermissionError) else "Make room for it"
    return RelflowError(f"cannot write {path}: {error.strerror}. {cure}, and run again.")


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp")
