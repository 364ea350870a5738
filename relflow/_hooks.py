"""The five hooks.

Each returns a mapping from the name that studies use to the plugin. A plugin may be given as the text
``"module:attribute"``, and is then imported only when it is wanted.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from ._plugin import Plugin, Solver
    from ._probability.family import Family

PROJECT = "relflow"
KINDS = ("distributions", "transforms", "solvers", "surrogates", "models")

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def relflow_distributions() -> "Mapping[str, Family | str] | None":
    """Families for a variable's ``dist``."""


@hookspec
def relflow_transforms() -> "Mapping[str, Plugin | str] | None":
    """Choices for a step's ``transform``. Each function takes ``(problem, options)`` and gives a Transform."""


@hookspec
def relflow_solvers() -> "Mapping[str, Solver | str] | None":
    """Choices for a step's ``method``. Each function takes ``(task, options)`` and gives a Result."""


@hookspec
def relflow_surrogates() -> "Mapping[str, Plugin | str] | None":
    """Choices for a step's ``surrogate``. Each function takes ``(task, options)`` and gives a Surrogate."""


@hookspec
def relflow_models() -> "Mapping[str, Plugin | str] | None":
    """Choices for a model's ``type``. Each function takes ``(folder, options)`` and gives a Model."""
