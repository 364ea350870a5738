"""Imports a Python file that a study names."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from ._errors import InputError

MODULE_PREFIX = "relflow_user_"


def import_file(path: Path) -> ModuleType:
    """The module in ``path``, run once for each version of its text."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Paths are relative to the study file.") from error
    name = MODULE_PREFIX + hashlib.sha256(bytes(path.resolve()) + source).hexdigest()[:16]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, str(path), "exec"), module.__dict__)
        except BaseException as error:
            # Also after Ctrl-C: a half-run module must not be found by the next call.
            del sys.modules[name]
            if isinstance(error, KeyboardInterrupt):
                raise
            lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
            where = f", line {lines[-1]}" if lines else ""
            raise InputError(f"{path.name}{where} failed to load: {type(error).__name__}: {error}") from error
    return sys.modules[name]
