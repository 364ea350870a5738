"""A model whose function is named in text, as `file.py:name` or `package.module:name`."""

import contextlib
import importlib
import operator
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from relflow import InputError

from ..models.files import digest, file_digest, relative
from ..models.sources import Sources, module_file
from . import importing
from .definition import check_definition, no_such_function
from .model import PythonModel
from .values import Values

_loading = threading.RLock()


class NamedFunction(PythonModel):
    runs_in = "worker"

    def __init__(self, text: str, folder: Path, vectorized: bool, depends_on: Sequence[Path]) -> None:
        super().__init__(vectorized, depends_on)
        where, _, self._name = (part.strip() for part in text.rpartition(":"))
        self._file = relative(Path(where), folder) if where.lower().endswith(".py") else None
        self._module = None if self._file else where
        if not all(map(str.isidentifier, ".".join([self._name, *([] if self._file else [where])]).split("."))):
            raise InputError(f"write it as `file.py:name` or `package.module:name`, not {text!r}.", ["function"])
        self._state: object = None
        self._numbers = ""

    def check(self, available: Sequence[str]) -> None:
        super().files()
        if self._file:
            check_definition(self.folder / self._file, self._name, available)
        elif self._module and (path := module_file(self._module, self._roots)) and path.suffix == ".py":
            check_definition(path, self._name, available)

    def load(self) -> None:
        if self._state is None:
            self._refresh()

    def files(self) -> Sequence[Path]:
        return [*self._refresh().own.values(), *super().files()]

    def fingerprint(self) -> str:
        self._refresh()
        return digest("python", self._name, self._state, self._numbers)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "function": None, "_state": None}

    @property
    def _roots(self) -> list[Path]:
        return [(self.folder / self._file).parent, self.folder] if self._file else [self.folder]

    def _refresh(self) -> Sources:
        """Import the function, unless that was done and none of its files has changed since."""
        with _loading:
            sources = self._sources()
            if self._state != self._state_of(sources) or not importing.is_active(self._roots):
                importing.activate(self._roots, sources.own)
                self._import()
                sources = self._sources()  # The import may have added to Python's path.
                self._state = self._state_of(sources)
            return sources

    def _sources(self) -> Sources:
        importlib.invalidate_caches()  # Python remembers what each folder holds, and may miss a new file.
        sources = Sources(self._roots)
        if self._file:
            sources.add_file(importing.FILE_MODULE, self.folder / self._file)
        elif self._module:
            sources.add_modules([self._module])
        return sources

    def _state_of(self, sources: Sources) -> object:
        installed = module_file(self._module, self._roots) if self._module else None
        return self._module, installed and file_digest(installed), sources.state(), self.data_state()

    def _import(self) -> None:
        module = self._imported_module()
        try:
            self.function = operator.attrgetter(self._name)(module)
        except AttributeError:
            names = [name for name, value in vars(module).items() if callable(value)]
            raise no_such_function(self._where, self._name, names) from None
        if not callable(self.function):
            raise InputError(f"{self._name!r} in {self._where} is not a function.", ["function"])
        # Numbers that the import read from a file or the environment count too, declared or not.
        with contextlib.suppress(RecursionError):
            self._numbers = Values(numbers_only=True).digest(self.function)

    def _imported_module(self) -> ModuleType:
        try:
            return (
                importing.import_path(self.folder / self._file) if self._file else importlib.import_module(self._where)
            )
        except (Exception, SystemExit) as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"]
            place = f"{Path(frames[0].filename).name}, line {frames[0].lineno}" if frames else self._where
            raise InputError(f"{place} failed to load: {type(error).__name__}: {error}", ["function"]) from error

    @property
    def _where(self) -> str:
        return str(self._file or self._module)
