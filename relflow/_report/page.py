"""The whole of report.html."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._result import Result
from .markup import Markup, joined, tag
from .reading import Reading
from .sections import methods
from .sections.cases import cases
from .sections.inputs import inputs
from .sections.opening import opening
from .sections.provenance import provenance
from .sections.steps import steps
from .wording import text_of

_SECTIONS = (
    opening,
    inputs,
    cases,
    methods.side_by_side,
    methods.importance,
    methods.design_values,
    methods.convergence,
    methods.surface,
    steps,
    provenance,
)
# The policy is a second guard: were any markup to slip through, it could neither run nor fetch anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_HEAD = Markup(
    '<meta charset="utf-8">\n'
    f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
    '<link rel="icon" href="data:,">\n'
)


def page(study: Mapping[str, Any], results: Sequence[Result]) -> str:
    """It holds no date and no path, so the same results always give the same bytes."""
    reading = Reading(study, results)
    title = text_of(study.get("title") or study.get("file") or "Reliability study")
    style = Markup(Path(__file__).with_name("style.css").read_text(encoding="utf-8"))
    header = tag("header", tag("small", "Reliability report"), tag("h1", title))
    body = joined([section(reading), "\n"] for section in _SECTIONS)
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', tag('main', header, body)), lang='en')}\n"
