"""Writes options.md from the built-in plugins' own descriptions. Run it with `make docs`."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from relflow._step import CommonOptions
from relflow._study.catalogue import catalogue

PAGE = Path(__file__).with_name("options.md")
_HEADINGS = {
    "solvers": "Methods",
    "surrogates": "Surrogates",
    "transforms": "Transforms",
    "models": "Models",
    "distributions": "Distributions",
}
_INTRODUCTION = """\
# Options

Generated from the plugins by `make docs`. `relflow list NAME` shows the same for any installed plugin.

## Every step
"""


def page() -> str:
    common = {
        name: {"description": field.description, "required": field.is_required()}
        for name, field in CommonOptions.model_fields.items()
    }
    lines, plugins = [_INTRODUCTION, *_table(common)], catalogue()
    for kind, heading in _HEADINGS.items():
        lines += [f"## {heading}", ""]
        for plugin in plugins[kind]:
            if plugin["origin"].startswith("relflow-reliability"):
                lines += [f"### `{plugin['name']}`", "", plugin["summary"], "", *_table(plugin["options"])]
    return "\n".join(lines)


def _table(options: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    if not options:
        return
    yield from ("| Key | Meaning |", "|---|---|")
    for name, option in options.items():
        default = option.get("default")
        note = "" if default is None or default in ([], {}) else f" Default: `{json.dumps(default)}`."
        meaning = option["description"] + (" Required." if option.get("required") else note)
        yield f"| `{name}` | " + meaning.replace("|", r"\|") + " |"
    yield ""


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
