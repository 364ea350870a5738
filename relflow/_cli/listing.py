"""What ``relflow list`` shows."""

import json
from typing import Any

from .page import Page


def as_text(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def show_catalogue(catalogue: dict[str, list[dict[str, Any]]], in_full: bool) -> None:
    page = Page()
    for kind, plugins in catalogue.items():
        for origin in dict.fromkeys(plugin["origin"] for plugin in plugins):
            page.line(f"{kind}, from {origin}", "bold")
            for plugin in plugins:
                if plugin["origin"] == origin:
                    _show_plugin(page, plugin, in_full)
            page.line()
    if not in_full:
        page.line("`relflow list NAME` describes each option.")


def _show_plugin(page: Page, plugin: dict[str, Any], in_full: bool) -> None:
    page.line(plugin["name"], "cyan", indent=2)
    page.line(plugin["summary"], indent=4)
    if not in_full:
        if plugin["options"]:
            page.line(f"Options: {', '.join(plugin['options'])}", "dim", indent=4)
        return
    for name, option in plugin["options"].items():
        default = "" if option.get("default") is None else f" (default {json.dumps(option['default'])})"
        page.line(f"{name}{' (required)' if option.get('required') else default}: {option['description']}", indent=6)
