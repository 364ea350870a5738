"""Turns the tree of a YAML text into plain data."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._errors import InputError, quoted
from ..._tables.numerals import STD_IN_PER_CENT, is_percentage
from .nodes import MAX_DEPTH, MAX_VALUES, Fault, Node, compose, too_deep, too_large
from .scalars import read_scalar
from .spacing import respaced

__all__ = ["MAX_DEPTH", "MAX_VALUES", "Keys", "read_yaml"]

#: The keys and list positions that lead to a value.
Keys = tuple[str | int, ...]

_CHARACTERS_A_VALUE = 50
_TEXT_KEYS = {"title", "unit", "description", "name", "sheet", "regex", "command"}
#: Sections whose keys are the user's own names, and so say nothing of their values.
_NAMED = {"variables", "parameters", "define", "limit_state", "sweep"}


def read_yaml(text: str, name: str) -> tuple[Any, dict[Keys, int]]:
    """The data, and the line of everything in it. ``name`` is the file's, for errors."""
    readings, faults = [], []
    for spaced in respaced(text):
        try:
            reader, root = _Reader(), compose(spaced)
            readings.append((None if root is None else reader.value(root, ()), reader.lines))
        except Fault as fault:
            faults.append(InputError(fault.message, fault.path, f"{name}, line {fault.line}"))
    if not readings:
        raise faults[0]
    if any(lines != readings[0][1] for _, lines in readings):
        line = next(number for number, line in enumerate(text.split("\n"), 1) if re.match(r" *\t", line))
        message = "tabs and spaces both indent this file, and its meaning depends on a tab's width. Use spaces."
        raise InputError(message, place=f"{name}, line {line}")
    return readings[0]


class _Entry(NamedTuple):
    #: That of the key.
    line: int
    item: Node


class _Reader:
    def __init__(self) -> None:
        self.lines: dict[Keys, int] = {}
        self._weight = 0

    def value(self, node: Node, path: Keys, depth: int = 0) -> Any:
        self.lines.setdefault(path, node.line)
        self._count(node, path, depth, 1 + len(node.text) // _CHARACTERS_A_VALUE)
        if node.kind == "scalar":
            return _scalar(node, path)
        if node.kind == "mapping":
            return self._mapping(node, path, depth + 1)
        _refuse_decimal_comma(node, path)
        return [self.value(item, (*path, index), depth + 1) for index, item in enumerate(node.children)]

    def _count(self, node: Node, path: Keys, depth: int, weight: int) -> None:
        self._weight += weight
        if depth > MAX_DEPTH or self._weight > MAX_VALUES:
            raise too_deep(node.line) if depth > MAX_DEPTH else too_large(self.lines[path[:1]])

    def _mapping(self, node: Node, path: Keys, depth: int) -> dict[str, Any]:
        entries = self._entries(node, path, depth)
        self.lines.update({(*path, key): entry.line for key, entry in entries.items()})
        values = {key: self.value(entry.item, (*path, key), depth) for key, entry in entries.items()}
        _refuse_std_in_per_cent(entries, path)
        return values

    def _entries(self, node: Node, path: Keys, depth: int) -> dict[str, _Entry]:
        """A mapping's own entries, after those that it inherits through ``<<``."""
        own: dict[str, _Entry] = {}
        inherited: dict[str, _Entry] = {}
        seen: dict[str, int] = {}
        for key, item in _pairs(node, path):
            if key.text in seen:
                message = f"this key is repeated; it is also on line {seen[key.text]}. Keep one of the two."
                raise Fault(message, key.line, (*path, key.text))
            seen[key.text] = key.line
            if key.text == "<<" and key.bare:
                inherited = self._merged(item, path, depth)
            else:
                own[key.text] = _Entry(key.line, item)
        return inherited | own

    def _merged(self, node: Node, path: Keys, depth: int) -> dict[str, _Entry]:
        merged: dict[str, _Entry] = {}
        for source in node.children if node.kind == "list" else [node]:
            if source.kind != "mapping":
                raise Fault("<< takes a mapping, such as the alias *steel.", source.line, path)
            self._count(source, path, depth, 1 + len(source.children) // 2)
            merged = self._entries(source, path, depth + 1) | merged
        return merged


def _scalar(node: Node, path: Keys) -> Any:
    if not node.bare or (node.text and _is_text(path)):
        return node.text
    if is_percentage(node.text) and path[:1] == ("sweep",) and any(str(key).endswith(".std") for key in path):
        raise Fault(STD_IN_PER_CENT, node.line, path)
    try:
        return read_scalar(node.text)
    except InputError as error:
        raise Fault(error.message, node.line, path) from None


def _is_text(path: Keys) -> bool:
    """Whether a value is a name or a label, so that 1e5 or 010 must stay as typed."""
    if len(path) > 1 and path[0] == "system":
        return isinstance(path[-1], int)
    key = next((key for key in reversed(path) if isinstance(key, str)), None)
    return key in _TEXT_KEYS and not (path[0] in _NAMED and key == path[1])


def _pairs(node: Node, path: Keys) -> Iterator[tuple[Node, Node]]:
    """A mapping's keys and values. In braces, 1,5 has been cut in two at its comma, and is joined again."""
    pairs: list[tuple[Node, Node]] = []
    for key, item in zip(node.children[::2], node.children[1::2], strict=True):
        if key.kind != "scalar":
            raise Fault("a key must be a word. Put quotation marks around text with brackets.", key.line, path)
        if not (node.bare and item.kind == "scalar" and item.start == item.end == key.end):
            pairs.append((key, item))
        elif pairs and _cut_at_comma(last := pairs[-1][1], key) and len(last.text) < _CHARACTERS_A_VALUE:
            pairs[-1] = pairs[-1][0], Node("scalar", last.line, last.start, key.end, f"{last.text},{key.text}", True)
        else:
            cure = "Put a space after the colon." if ":" in key.text else "Quote any value that holds a comma."
            raise Fault(f"{quoted(key.text)} is not of the form 'key: value'. {cure}", key.line, path)
    return iter(pairs)


def _cut_at_comma(left: Node, right: Node) -> bool:
    tight = left.bare and right.bare and left.end + 1 == right.start
    return tight and left.text[-1:].isdigit() and right.text[:1].isdigit()


def _refuse_decimal_comma(node: Node, path: Keys) -> None:
    """[1,5, 2,5] is valid YAML, but hardly means four numbers."""
    neighbours = list(itertools.pairwise(node.children)) if node.bare and not _is_text((*path, 0)) else []
    if not any(right.start > left.end + 1 and right.line == left.line for left, right in neighbours):
        return
    for left, right in neighbours:
        if _cut_at_comma(left, right) and re.fullmatch("[+−-]?[0-9]+", left.text) and "." not in right.text:
            first, second = left.text, right.text
            message = f"{first},{second} could be one number or two. Write {first}.{second}, or {first}, {second}."
            raise Fault(message, left.line, path)


def _refuse_std_in_per_cent(entries: dict[str, _Entry], path: Keys) -> None:
    if (len(path) == 2 or "dist" in entries) and "mean" in entries and "std" in entries:
        mean, std = entries["mean"].item, entries["std"].item
        if is_percentage(std.text) and not is_percentage(mean.text):
            raise Fault(STD_IN_PER_CENT, std.line, (*path, "std"))
