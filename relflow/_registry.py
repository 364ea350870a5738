"""Finds plugins through pluggy, and hands them out by kind and name."""

import functools
import importlib
import importlib.metadata
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pluggy

from . import _hooks
from ._errors import InputError, inside, unknown
from ._options import mapping, validate
from ._plugin import Choice, Plugin, Solver
from ._probability.family import Family
from ._user_code import import_file

_NOUNS = {
    "distributions": "distribution",
    "transforms": "transform",
    "solvers": "method",
    "surrogates": "surrogate",
    "models": "model type",
}
_CLASSES: dict[str, type] = {"distributions": Family, "solvers": Solver}


class PluginWarning(UserWarning):
    """An installed plugin could not be loaded, and is left out."""


@dataclass
class Entry:
    """One name that a plugin package offers."""

    kind: str
    name: str
    origin: str
    target: Any

    def load(self) -> Any:
        try:
            if isinstance(self.target, str):
                module, _, attribute = self.target.partition(":")
                self.target = getattr(importlib.import_module(module), attribute)
            expected = _CLASSES.get(self.kind, Plugin)
            if not isinstance(self.target, expected):
                raise TypeError(f"expected a relflow.{expected.__name__}, got {type(self.target).__name__}")
        except Exception as error:
            raise InputError(_load_failure(f"{self.name!r} from {self.origin}", error)) from error
        return self.target


class Registry:
    """The installed plugins, and ``extra`` ones: pairs of a name to show and an object with hook functions."""

    def __init__(self, extra: Iterable[tuple[str, object]] = ()) -> None:
        self._extra = tuple(extra)
        self.entries: dict[str, dict[str, Entry]] = {kind: {} for kind in _hooks.KINDS}
        for point in importlib.metadata.entry_points(group=_hooks.PROJECT):
            self._add_installed(point)
        for origin, plugin in self._extra:
            try:
                offers = list(_offers(origin, plugin))
            except Exception as error:
                raise InputError(_load_failure(origin, error), ["plugins"]) from error
            self._claim(offers)

    def __reduce__(self) -> tuple[Any, ...]:
        # A problem sent to another process uses the plugins installed there.
        return (Registry, (self._extra,)) if self._extra else (installed_registry, ())

    def get(self, kind: str, name: object) -> Any:
        return self.entry(kind, name).load()

    def entry(self, kind: str, name: object) -> Entry:
        """The entry for ``name``, whatever its letter case and with spaces or hyphens for underscores."""
        entries = self.entries[kind]
        if isinstance(name, str):
            found = entries.get(name) or entries.get(name.strip().lower().replace("-", "_").replace(" ", "_"))
            if found:
                return found
        raise unknown(_NOUNS[kind], name, entries)

    def choose(self, kind: str, spec: object) -> Choice:
        """A plugin picked by its name, or by a mapping of ``type`` and options."""
        options = {"type": spec} if isinstance(spec, str) else mapping(spec, "{type: NAME}")
        if "type" not in options:
            raise InputError(f"the key 'type' is required; choose from: {', '.join(sorted(self.entries[kind]))}.")
        with inside(*([] if isinstance(spec, str) else ["type"])):
            entry = self.entry(kind, options.pop("type"))
            plugin = entry.load()
        return Choice(entry.name, plugin, validate(plugin.options, options, other_keys=["type"]))

    def _add_installed(self, point: importlib.metadata.EntryPoint) -> None:
        origin = f"{point.dist.name} ({point.name})" if point.dist else point.name
        try:
            offers = list(_offers(origin, point.load()))
        except Exception as error:
            warnings.warn(_load_failure(origin, error), PluginWarning, stacklevel=1)
        else:
            self._claim(offers)

    def _claim(self, offers: list[Entry]) -> None:
        for entry in offers:
            holder = self.entries[entry.kind].setdefault(entry.name, entry)
            if holder.target is not entry.target:
                raise InputError(
                    f"the {_NOUNS[entry.kind]} {entry.name!r} is claimed by both {holder.origin} and {entry.origin}. "
                    "Rename it in one of them, or remove one."
                )


@functools.cache
def installed_registry() -> Registry:
    return Registry()


def registry_with(plugins: Iterable[object], folder: Path) -> Registry:
    """The installed plugins and a study's own: paths of Python files, or objects with hook functions."""
    extra: list[tuple[str, object]] = []
    for index, plugin in enumerate(plugins):
        if isinstance(plugin, str | Path):
            with inside("plugins", index):
                extra.append((str(plugin), import_file(folder / plugin)))
        else:
            extra.append((getattr(plugin, "__name__", type(plugin).__name__), plugin))
    return Registry(extra) if extra else installed_registry()


def _offers(origin: str, plugin: object) -> Iterator[Entry]:
    # A manager for each plugin: one shared hook call would not say who gave which answer, or whose hook raised.
    manager = pluggy.PluginManager(_hooks.PROJECT)
    manager.add_hookspecs(_hooks)
    manager.register(plugin, origin)
    manager.check_pending()
    for kind in _hooks.KINDS:
        for answer in getattr(manager.hook, f"relflow_{kind}")():
            if not isinstance(answer, Mapping) or not all(isinstance(name, str) for name in answer):
                raise TypeError(f"relflow_{kind} must return a mapping from names to plugins")
            yield from (Entry(kind, name, origin, target) for name, target in answer.items())


def _load_failure(origin: str, error: Exception) -> str:
    return f"the plugin {origin} failed to load: {type(error).__name__}: {error}"
