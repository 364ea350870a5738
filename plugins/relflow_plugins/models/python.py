"""A Python function as the model."""

import importlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import Field

from relflow import Model, Options, Plugin, import_file


class PythonOptions(Options):
    function: str | Callable[..., Any] = Field(description="`file.py:name`, `package.module:name`, or a callable.")
    vectorized: bool = Field(False, description="Whether the function takes 1-D arrays, and returns them.")


class PythonModel(Model):
    """A Python function, called with a keyword argument for each variable or parameter that it names."""

    def __init__(self, folder: Path, options: PythonOptions) -> None:
        self._folder, self._given, self.vectorized = folder, options.function, options.vectorized

    @cached_property
    def _function(self) -> Callable[..., Any]:
        if callable(self._given):
            return self._given
        where, _, name = self._given.rpartition(":")
        module = import_file(self._folder / where) if where.endswith(".py") else importlib.import_module(where)
        return getattr(module, name)

    def inputs(self, available: Sequence[str]) -> Sequence[str]:
        parameters = inspect.signature(self._function).parameters
        takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
        return [name for name in available if takes_all or name in parameters]

    def fingerprint(self) -> str:
        return repr(self._given)

    def run(self, inputs: Mapping[str, Any]) -> Mapping[str, Any]:
        answer = self._function(**inputs)
        return answer if isinstance(answer, Mapping) else {"response": answer}


PLUGIN = Plugin(PythonModel, PythonOptions)
