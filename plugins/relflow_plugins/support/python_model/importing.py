"""Imports the user's modules as they are on disk now, not as Python last saw them."""

import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from ..models.files import file_digest
from ..models.sources import is_installed, spec_in_roots

#: The name of a module that a study gives by its file.
FILE_MODULE = "relflow_model"


class _Uncached(SourceFileLoader):
    """A .pyc file is matched by size and whole seconds only, so it can hide an edit."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _Finder:
    """Finds the modules beside the model that was loaded last."""

    def __init__(self) -> None:
        self.roots: Sequence[Path] = ()
        self.digests: dict[str, str] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = spec_in_roots(name, self.roots) if path is None else None
        if spec is None and name in self.digests:
            spec = PathFinder.find_spec(name, path)
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Uncached(name, spec.origin)
        return spec


_finder = _Finder()


def is_active(roots: Sequence[Path]) -> bool:
    return _finder.roots == roots


def activate(roots: Sequence[Path], own: Mapping[str, Path]) -> None:
    """Have imports look in ``roots``, and load anew those of the ``own`` modules that lie there or were edited."""
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)
    digests = {name: file_digest(path) for name, path in own.items() if path.suffix == ".py"}
    stale = {
        name.partition(".")[0]
        for name, digest in digests.items()
        if _finder.digests.get(name, digest) != digest or spec_in_roots(name.partition(".")[0], roots)
    }
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in stale and not is_installed(Path(getattr(module, "__file__", None) or "")):
            del sys.modules[name]
    _finder.roots, _finder.digests = roots, digests


def import_path(path: Path) -> ModuleType:
    module = sys.modules[FILE_MODULE] = ModuleType(FILE_MODULE)
    module.__file__ = str(path)
    _Uncached(FILE_MODULE, str(path)).exec_module(module)
    return module
