"""What the contract tests share."""

from collections.abc import Iterable
from typing import Any

from .._probability.family import Family
from .._problem import Problem


def standard_problem(limit_state: str, plugins: Iterable[object]) -> Problem:
    return Problem({name: {"dist": "normal", "mean": 0, "std": 1} for name in "XY"}, limit_state, plugins=plugins)


def check_documented(name: str, plugin: Any) -> None:
    assert plugin.summary, f"{name} has no summary. Give its function a docstring."
    if isinstance(plugin, Family):
        described = dict(plugin.parameters)
    else:
        described = {key: field.description for key, field in plugin.options.model_fields.items()}
    bare = [key for key, description in described.items() if not description]
    assert not bare, f"{name} does not describe: {', '.join(bare)}."
