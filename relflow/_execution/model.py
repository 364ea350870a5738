"""What a model plugin provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any


class Model(ABC):
    """Named inputs in, named outputs out. Building one must not run or import the user's code."""

    #: The names of the outputs, or None if only a run can tell.
    outputs: Sequence[str] | None = None
    vectorized: bool = False

    @abstractmethod
    def inputs(self, available: Sequence[str]) -> Sequence[str]:
        """Which of the study's variables and parameters the model takes."""

    def check(self, available: Sequence[str]) -> None:  # noqa: B027
        """Raise InputError for any fault that shows without running or importing the user's code."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Text that changes whenever the model's answers may."""

    @abstractmethod
    def run(self, inputs: Mapping[str, Any]) -> Mapping[str, Any]:
        """The outputs at one point, or at arrays of points if ``vectorized``."""


def model_of_callables(limit_state: Any, model: Any) -> dict[str, Any]:
    """The ``model`` and ``limit_state`` keys that stand for a limit state given as Python functions."""
    if callable(limit_state):
        return {"model": {"type": "python", "function": limit_state}, "limit_state": None}
    return {}
