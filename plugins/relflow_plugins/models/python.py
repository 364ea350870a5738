"""A Python function as the model."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from relflow import Model, Plugin

from ..support.models.files import relative
from ..support.models.options import ModelOptions
from ..support.python_model.live import LiveFunction
from ..support.python_model.named import NamedFunction


class PythonOptions(ModelOptions):
    function: str | Callable[..., Any] = Field(
        description="`file.py:name` or `package.module:name`. From Python, the function itself will do."
    )
    vectorized: bool = Field(False, description="Whether the function takes 1-D arrays of points, and returns them.")

    @field_validator("function", mode="before")
    @classmethod
    def _names_a_function(cls, function: object) -> object:
        if not (isinstance(function, str) or callable(function)):
            raise ValueError("write it as `file.py:name` or `package.module:name`.")
        return function


def python(folder: Path, options: PythonOptions) -> Model:
    """A Python function, called with a keyword argument for each variable or parameter that it names."""
    depends_on = [relative(path, folder) for path in options.depends_on]
    if isinstance(options.function, str):
        return options.configure(NamedFunction(options.function, folder, options.vectorized, depends_on), folder)
    return options.configure(LiveFunction(options.function, options.vectorized, depends_on), folder)


PLUGIN = Plugin(python, PythonOptions)
