"""What a Python model does with its function, wherever that came from."""

import dataclasses
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from relflow import InputError, Model

from ..models.files import dependencies, file_digest
from .signature import Signature

_LONE_OUTPUT = "response"


class PythonModel(Model):
    function: Callable[..., Any]

    def __init__(self, vectorized: bool, depends_on: Sequence[Path]) -> None:
        self.vectorized, self._depends_on = vectorized, depends_on
        self._renamed: dict[str, str] = {}

    @abstractmethod
    def load(self) -> None:
        """Make sure that ``function`` is set."""

    def inputs(self, available: Sequence[str]) -> Sequence[str]:
        self.load()
        keywords = Signature.of(self.function).keywords(available)
        self._renamed |= {name: keyword for name, keyword in keywords.items() if name != keyword}
        return list(keywords)

    def files(self) -> Sequence[Path]:
        return dependencies(self.folder, self._depends_on)

    def data_state(self) -> list[tuple[str, str]]:
        return [(path.name, file_digest(path)) for path in dependencies(self.folder, self._depends_on)]

    def run(self, inputs: Mapping[str, Any]) -> Mapping[str, Any]:
        if self._renamed:
            inputs = {self._renamed.get(name, name): value for name, value in inputs.items()}
        answer = self.function(**inputs)
        if isinstance(answer, float):
            return {_LONE_OUTPUT: answer}
        return answer if type(answer) is dict else _as_outputs(answer)


def _as_outputs(answer: Any) -> Mapping[str, Any]:
    if isinstance(answer, Mapping):
        return answer
    if hasattr(answer, "_asdict"):
        return answer._asdict()
    if dataclasses.is_dataclass(answer):
        return {field.name: getattr(answer, field.name) for field in dataclasses.fields(answer)}
    if hasattr(answer, "keys") and all(isinstance(key, str) for key in answer.keys()):  # noqa: SIM118 (pandas)
        return dict(answer)
    if isinstance(answer, bool) or getattr(answer, "dtype", None) == np.bool_:
        # True would be read as 1, which is safe, whatever the function meant by it.
        raise InputError("return a margin such as R - S, not true or false: failure is a value of 0 or less.")
    return {_LONE_OUTPUT: answer}
