"""The installed plugins and their options, as plain data."""

import logging
import math
from collections.abc import Iterator
from typing import Any

from .._errors import InputError, unknown
from .._plugin import Plugin
from .._probability.family import Family
from .._probability.forms import keys_of
from .._registry import Entry, installed_registry
from .record import plain

_MOMENTS = {"mean": "The mean.", "std": "The standard deviation.", "cov": "std / |mean|, in place of std."}


def loaded(kind: str, only: str | None = None) -> Iterator[tuple[Entry, Any]]:
    """Each plugin of a kind, by name. One that cannot be loaded is left out, with a warning."""
    for name, entry in sorted(installed_registry().entries[kind].items()):
        if only in (None, kind, name):
            try:
                yield entry, entry.load()
            except InputError as error:
                logging.getLogger("relflow").warning("%s", error)


def catalogue(only: str | None = None) -> dict[str, list[dict[str, Any]]]:
    """``only`` picks one kind, or the plugins of one name."""
    entries = installed_registry().entries
    names = {*entries, *(name for offered in entries.values() for name in offered)}
    if only is not None and only not in names:
        raise unknown("plugin or kind", only, names)
    return {kind: [_described(entry, plugin) for entry, plugin in loaded(kind, only)] for kind in entries}


def family_keys(family: Family) -> dict[str, str]:
    """Each key that a family takes, with its description."""
    return {key: family.parameters.get(key) or _MOMENTS.get(key, "") for key in keys_of(family)}


def _described(entry: Entry, plugin: Plugin | Family) -> dict[str, Any]:
    return {"name": entry.name, "origin": entry.origin, "summary": plugin.summary, "options": _options(plugin)}


def _options(plugin: Plugin | Family) -> dict[str, dict[str, Any]]:
    if isinstance(plugin, Family):
        return {name: {"description": description} for name, description in family_keys(plugin).items()}
    return {
        field.alias or name: {
            "description": field.description or "",
            "required": field.is_required(),
            "default": None if field.is_required() else _finite(field.get_default(call_default_factory=True)),
        }
        for name, field in plugin.options.model_fields.items()
    }


def _finite(default: object) -> Any:
    return None if isinstance(default, float) and not math.isfinite(default) else plain(default)
