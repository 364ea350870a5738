"""A digest of everything that the results of a case depend on, apart from the case's own values."""

import hashlib
import importlib.metadata
import json
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._hooks import PROJECT
from .._tables.reading import file_and_sheet
from .record import plain
from .source import leaves
from .study import Study

_COSMETIC = ("title", "target_beta", "sweep")
_PLAIN = (str, int, float, Mapping, list, tuple, os.PathLike, np.generic, type(None))


def fingerprint(study: Study, record: Mapping[str, Any]) -> str | None:
    """None if the study holds something whose changes cannot be seen."""
    problem = study.base.problem
    if problem.model and not problem.model.store and not problem.model.vectorized:
        return None
    data = {key: value for key, value in study.source.data.items() if key not in _COSMETIC}
    given = [data, study.overrides, problem.spec]
    values = [value for value, _ in leaves([given, study.cases])]
    if not all(isinstance(value, _PLAIN) for value in values):
        return None
    names = {os.fspath(value) for value in values if isinstance(value, str | os.PathLike)}
    files = {file_and_sheet(problem.folder / name)[0] for name in names} | set(_beside_plugins(study))
    parts = [given, record["seed"], record["versions"], record["model"], _contents(files), _installed_code()]
    return hashlib.sha256(json.dumps(plain(parts)).encode()).hexdigest()


def is_transparent(study: Study) -> bool:
    """Whether all of the user's code, if there is any, is a model whose runs the store would reuse as well."""
    model = study.base.problem.model
    return not study.settings.plugins and (model is None or model.store)


def _beside_plugins(study: Study) -> Iterator[Path]:
    for plugin in study.settings.plugins or ():
        yield from (study.source.folder / plugin).parent.glob("*.py")


def _contents(paths: set[Path]) -> dict[str, str]:
    digests = {}
    for path in sorted(filter(os.path.isfile, paths)):  # unlike Path.is_file, this bears any text as a name
        try:
            with path.open("rb") as file:
                digests[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            continue
    return digests


def _installed_code() -> list[tuple[str, int, int]]:
    """A package that is installed for editing changes without a new version."""
    names = {point.module.partition(".")[0] for point in importlib.metadata.entry_points(group=PROJECT)}
    files: set[Path] = set()
    for package in map(sys.modules.get, {"relflow", *names}):
        files.update(file for folder in getattr(package, "__path__", ()) for file in Path(folder).rglob("*.py"))
        files.update(map(Path, filter(None, [getattr(package, "__file__", None)])))
    return [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in sorted(files) if file.is_file()]
