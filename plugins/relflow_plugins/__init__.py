"""relflow's built-in plugins. They load through the entry point, as anyone else's do.

Each module in the five folders named for the hooks is the plugin of that name, and defines ``PLUGIN``.
Nothing here is meant to be imported by other packages.
"""

import pkgutil
from pathlib import Path

from relflow import hookimpl


def _modules_in(kind: str) -> dict[str, str]:
    modules = pkgutil.iter_modules([str(Path(__file__).with_name(kind))])
    return {module.name: f"{__name__}.{kind}.{module.name}:PLUGIN" for module in modules}


@hookimpl
def relflow_distributions() -> dict[str, str]:
    return _modules_in("distributions")


@hookimpl
def relflow_transforms() -> dict[str, str]:
    return _modules_in("transforms")


@hookimpl
def relflow_solvers() -> dict[str, str]:
    return _modules_in("solvers")


@hookimpl
def relflow_surrogates() -> dict[str, str]:
    return _modules_in("surrogates")


@hookimpl
def relflow_models() -> dict[str, str]:
    return _modules_in("models")
