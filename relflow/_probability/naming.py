"""Finds the family that a variable's ``dist`` means."""

import contextlib
import functools
import re
import unicodedata
from typing import TYPE_CHECKING

from .._errors import InputError, quoted, unknown
from .distribution import Distribution
from .family import Family
from .shifted import family_around

if TYPE_CHECKING:
    from .._registry import Registry

#: The library that takes distribution objects which are not relflow's own.
_FOREIGN = "scipy"


def is_distribution_object(value: object) -> bool:
    return isinstance(value, Distribution) or hasattr(value, "cdf")


def find_family(dist: object, registry: "Registry") -> tuple[str, Family]:
    """The family, and its name as results show it."""
    if isinstance(dist, str):
        return _named(dist, registry)
    if isinstance(dist, Distribution):
        return dist.family or type(dist).__name__, family_around(dist)
    if is_distribution_object(dist):
        name = getattr(getattr(dist, "dist", dist), "name", type(dist).__name__)
        return f"{_FOREIGN}.{name}", registry.get("distributions", _FOREIGN).member(dist)
    raise InputError(f"expected the name of a family, such as normal, but found {quoted(dist)}.")


@functools.lru_cache(maxsize=256)
def _named(name: str, registry: "Registry") -> tuple[str, Family]:
    entries = registry.entries["distributions"]
    if name in entries:
        return name, entries[name].load()
    library, dot, member = name.strip().partition(".")
    if dot and library.lower() in entries and (find := entries[library.lower()].load().member):
        return f"{library.lower()}.{member}", find(member)
    found = _spellings(registry).get(_folded(name))
    if found is None:
        raise unknown("distribution", name, [key for key in entries if not key.endswith("_membership")])
    return found, entries[found].load()


def _spellings(registry: "Registry") -> dict[str, str]:
    entries = registry.entries["distributions"]
    spellings = {_folded(name): name for name in entries}
    for name, entry in entries.items():
        with contextlib.suppress(InputError):  # A broken plugin is reported to the study that asks for it.
            spellings = {_folded(alias): name for alias in entry.load().aliases} | spellings
    return spellings


def _folded(name: str) -> str:
    """Full-width letters and Roman numerals become plain ones; case, marks and the word 'distribution' go."""
    plain = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())
    return plain.removesuffix("distribution").removesuffix("verteilung").removesuffix("分布")
