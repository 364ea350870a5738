"""Builds the tree of a YAML text from the parser's events, so that limits hold while it is being read."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from ..._errors import InputError, quoted
from .runs import Run, without_runs

MAX_DEPTH = 32
MAX_VALUES = 250_000

_STANDARD_TAG = "tag:yaml.org,2002:"
_CURES = {
    "：": "Write a plain colon and a space, not the full-width ：.",
    "，": "Write a plain comma, not the full-width ，.",
    "\\": "Within double quotes a backslash is an escape: use single quotes.",
    "{{": "Put quotation marks around text with braces.",
}
_USUAL_CURE = (
    "Check the indentation, that every bracket and quotation mark is closed, and that a space follows each key's "
    "colon. Put quotation marks around text that holds ': ' or begins with a symbol."
)


class Fault(InputError):
    """An error whose line is known, but not yet its file."""

    def __init__(self, message: str, line: int, path: tuple[str | int, ...] = ()) -> None:
        super().__init__(message, path)
        self.line = line


@dataclass(slots=True)
class Node:
    kind: Literal["scalar", "list", "mapping"]
    line: int
    start: int
    end: int
    text: str = ""
    #: For a scalar, that it has no quotation marks; for the rest, that it is written in brackets.
    bare: bool = False
    #: A mapping's keys and values alternate.
    children: list["Node"] = field(default_factory=list)


def too_deep(line: int) -> Fault:
    return Fault(f"a study may nest {MAX_DEPTH} levels deep at most. Flatten it.", line)


def too_large(line: int) -> Fault:
    message = f"a study may hold {MAX_VALUES:,} values at most, with its aliases written out. Move data to a table."
    return Fault(message, line)


def compose(text: str) -> Node | None:
    # Counting is far quicker than parsing, and each of these marks all but certainly stands for a value.
    if text.count(",") + 2 * text.count(": ") + len(re.findall(r"(?m)^ *- ", text)) > MAX_VALUES:
        raise too_large(1)
    documents = [root for root in _documents(text) if root.kind != "scalar" or root.end > root.start]
    if len(documents) > 1:
        raise Fault("a file holds one study, but a second begins here. Remove the --- above.", documents[1].line)
    return documents[0] if documents else None


def _documents(text: str) -> list[Node]:
    """The quick reading stands only if it finds no fault, and every run in a list."""
    shortened, runs = without_runs(text)
    if runs:
        with contextlib.suppress(Fault):
            documents = _Composer(shortened, runs).documents()
            if not runs:
                return documents
    return _Composer(text, {}).documents()


class _Composer:
    """Takes each of ``runs`` out as it puts it back in its list."""

    def __init__(self, text: str, runs: dict[int, Run]) -> None:
        self._events = _parsed(text)
        self._runs = runs
        self._anchors: dict[str, Node] = {}
        self._count = 0

    def documents(self) -> list[Node]:
        return [self._node(event, 0) for event in self._events if isinstance(event, events.NodeEvent)]

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        self._count += 1
        if depth > MAX_DEPTH or self._count > MAX_VALUES:
            raise too_deep(line) if depth > MAX_DEPTH else too_large(line)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise Fault(f"no anchor &{event.anchor[:40]} ends above this. Define it, or quote the text.", line)
            return self._anchors[event.anchor]
        node = _started(event, line)
        if node.kind != "scalar":
            while not isinstance(child := next(self._events), events.CollectionEndEvent):
                node.children.append(self._node(child, depth + 1))
                self._add_run(node)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _add_run(self, parent: Node) -> None:
        last = parent.children[-1]
        run = self._runs.get(last.start)
        if run and (parent.kind, parent.bare, last.text) == ("list", run.in_brackets, run.first):
            numbers = self._runs.pop(last.start).numbers(last.start, last.line)
            parent.children += (Node("scalar", *number, bare=True) for number in numbers)


def _started(event: Any, line: int) -> Node:
    tag = str(event.tag or "").removeprefix(_STANDARD_TAG)
    if tag not in ("", "str", "int", "float", "bool", "null", "seq", "map"):
        raise Fault(f"the tag {quoted(tag)} has no meaning in a study. Remove it.", line)
    span = event.start_mark.index, event.end_mark.index
    if isinstance(event, events.ScalarEvent):
        # JSON writes a character past U+FFFF as two escapes.
        text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return Node("scalar", line, *span, text, bare=tag != "str" and (event.style is None or bool(tag)))
    kind: Literal["list", "mapping"] = "list" if isinstance(event, events.SequenceStartEvent) else "mapping"
    return Node(kind, line, *span, bare=bool(event.flow_style))


def _parsed(text: str) -> Iterator[Any]:
    line = 1
    try:
        for event in YAML(typ="safe", pure=True).parse(text):
            line = event.end_mark.line + 1
            yield event
    except YAMLError as error:
        raise _syntax_fault(error, text) from None
    except (AssertionError, ValueError, OverflowError) as error:  # how ruamel refuses odd directives and escapes
        raise Fault(f"this is not valid YAML 1.2: {error}.", line) from None


def _syntax_fault(error: Any, text: str) -> Fault:
    if getattr(error, "problem_mark", None) is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return Fault("this line holds an invisible control character. Type it again.", line)
    line = error.problem_mark.line + 1
    began = error.context_mark.line + 1 if error.context_mark and "block" not in error.context else line
    nearby = "".join(text.split("\n")[max(began - 2, 0) : line])
    cure = next((cure for sign, cure in _CURES.items() if sign in nearby), _USUAL_CURE)
    until = f" on line {line}" if began != line else ""
    return Fault(f"this is not valid YAML ({error.problem}{until}). {cure}", began)
