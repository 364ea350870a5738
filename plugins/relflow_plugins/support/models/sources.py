"""Finds the Python modules that some code imports, without running any of it."""

import ast
import contextlib
import functools
import importlib.util
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from .files import file_digest

_OURS = ("relflow", "relflow_plugins")


class Sources:
    """The modules reached from some imports. ``roots`` are searched before Python's own path."""

    def __init__(self, roots: Sequence[Path] = ()) -> None:
        self._roots = roots
        self._visited: set[str] = set()
        #: The user's own modules, which may be edited.
        self.own: dict[str, Path] = {}
        #: The version of each installed package.
        self.installed: dict[str, str] = {}

    def add_file(self, name: str, path: Path) -> None:
        self.own[name] = path
        self.add_modules(imports_of(path, ""))

    def add_modules(self, names: Iterable[str]) -> None:
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name and name not in self._visited:
                self._visited.add(name)
                waiting += [name.rpartition(".")[0], *self._visit(name)]

    def state(self) -> list[tuple[str, str]]:
        """Plain data that changes when any of the modules does."""
        return sorted([*((name, file_digest(path)) for name, path in self.own.items()), *self.installed.items()])

    def _visit(self, name: str) -> Sequence[str]:
        top = name.partition(".")[0]
        if top in sys.stdlib_module_names or top in _OURS or top == "__main__":
            return ()
        path = module_file(top, self._roots)
        if path and is_installed(path):
            self.installed[top] = installed_version(top, path)
        elif (path := module_file(name, self._roots)) and not is_installed(path):
            self.own[name] = path
            return imports_of(path, name if path.stem == "__init__" else name.rpartition(".")[0])
        return ()


def spec_in_roots(name: str, roots: Sequence[Path]) -> ModuleSpec | None:
    """A top-level module in the study's folders. It never hides the standard library or a package in use."""
    if name in sys.stdlib_module_names or name in _OURS:
        return None
    in_use = getattr(sys.modules.get(name), "__file__", None)
    spec = None if in_use and is_installed(Path(in_use)) else PathFinder.find_spec(name, list(map(str, roots)))
    # A mere folder is a package only if there is no real one of its name.
    return spec if spec and (spec.origin or not PathFinder.find_spec(name)) else None


def module_file(name: str, roots: Sequence[Path]) -> Path | None:
    top, *parts = name.split(".")
    spec = spec_in_roots(top, roots)
    with contextlib.suppress(ImportError, ValueError):
        spec = spec or importlib.util.find_spec(top)
    if spec is None:
        return None
    if not parts:
        return Path(spec.origin) if spec.has_location and spec.origin and Path(spec.origin).is_file() else None
    for folder in spec.submodule_search_locations or ():
        base = Path(folder, *parts)
        for path in (base / "__init__.py", base.with_name(f"{base.name}.py"), *base.parent.glob(f"{base.name}.*")):
            if path.suffix in (".py", ".so", ".pyd") and path.is_file():
                return path
    return None


def is_installed(path: Path) -> bool:
    return "site-packages" in path.parts or "dist-packages" in path.parts or path.is_relative_to(_standard_library())


@functools.cache
def _standard_library() -> Path:
    return Path(sysconfig.get_path("stdlib"))


def installed_version(name: str, path: Path) -> str:
    """Read from the names of files, since importlib.metadata takes a good part of a second to find a module's."""
    site = path.parents[1] if path.stem == "__init__" else path.parent
    return " ".join([*sorted(each.name for each in site.glob(f"{name}-*.dist-info")), file_digest(path)])


def imports_of(path: Path, package: str) -> Sequence[str]:
    """Everything that a file might import, inside functions too."""
    try:
        return _imports_in(path.read_bytes(), package) if path.suffix == ".py" else ()
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return ()  # Importing it will say what is wrong.


def parse(source: bytes, name: str = "") -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source, name)


@functools.lru_cache(maxsize=256)
def _imports_in(source: bytes, package: str) -> Sequence[str]:
    return tuple(name for node in ast.walk(parse(source)) for name in _imported_by(node, package))


def _imported_by(node: ast.AST, package: str) -> Iterator[str]:
    match node:
        case ast.Import(names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(module, names, level):
            with contextlib.suppress(ImportError):
                base = importlib.util.resolve_name("." * level + (module or ""), package)
                yield from (base if alias.name == "*" else f"{base}.{alias.name}" for alias in names)
        case ast.Call(ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"), [first, *_]):
            if isinstance(first, ast.Constant) and isinstance(first.value, str):
                yield from [first.value] if all(map(str.isidentifier, first.value.split("."))) else ()
