"""A model whose function is an object in this process: a lambda, a closure, a notebook's function."""

import contextlib
import logging
import pickle
import sys
import threading
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..models.files import digest
from .model import PythonModel
from .signature import Signature
from .values import Opaque, Values

_registering = threading.Lock()


class LiveFunction(PythonModel):
    def __init__(self, function: Callable[..., Any], vectorized: bool, depends_on: Sequence[Path]) -> None:
        super().__init__(vectorized, depends_on)
        self.function = function

    def load(self) -> None:
        pass

    def check(self, available: Sequence[str]) -> None:
        Signature.of(self.function).keywords(available)
        self.files()

    def fingerprint(self) -> str:
        data, values = self.data_state(), Values()
        try:
            return digest("callable", sys.version_info[:2], values.digest(self.function), values.sources.state(), data)
        except Exception as error:
            why = error if isinstance(error, Opaque) else type(error).__name__
            logging.getLogger("relflow").info("The function's runs cannot be reused by a later study: %s.", why)
            return uuid.uuid4().hex

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "function": _pickled_whole(self.function)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, function=pickle.loads(state["function"]))


def _pickled_whole(function: Callable[..., Any]) -> bytes:
    """With the user's modules as they are in memory. A worker might not find them on disk, or find them edited."""
    import cloudpickle

    values = Values(numbers_only=True)
    with contextlib.suppress(RecursionError):
        values.digest(function)
    with _registering, contextlib.ExitStack() as registered:
        for name, module in values.homes.items():
            is_python = str(getattr(module, "__file__", "")).endswith(".py")
            if is_python and module.__name__ == name and name not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(function)
