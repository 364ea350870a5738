"""What a model plugin provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from .workspace import Workspace


class Model(ABC):
    """Named inputs in, named outputs out. Building one must not run or import the user's code.

    relflow counts, stores, retries and parallelises the runs. A model reaches a worker by being pickled.
    """

    #: The names of the outputs, or None if only a run can tell.
    outputs: Sequence[str] | None = None
    vectorized: bool = False
    #: Where ``run`` is called. "caller": in this process, until it proves slow. "worker": in a worker process,
    #: unless there is one job only. "thread": on any thread, because it only waits for another program.
    runs_in: Literal["caller", "worker", "thread"] = "caller"
    #: What a failed run means: the step fails, the structure collapsed, or the outcome is unknown.
    on_failure: Literal["error", "fail", "skip"] = "error"
    retries: int = 0
    #: Seconds after which a run is stopped, and has failed.
    timeout: float | None = None
    #: The significant digits of the outputs that can be trusted. None judges by the digits that they show.
    precision: float | None = None
    #: Where ``files`` are looked for. On another machine relflow points it at their copies.
    folder: Path = Path()

    @cached_property
    def store(self) -> bool:
        """Whether runs are kept for later steps and studies."""
        return not self.vectorized

    @abstractmethod
    def inputs(self, available: Sequence[str]) -> Sequence[str]:
        """Which of the study's variables and parameters the model takes."""

    def check(self, available: Sequence[str]) -> None:  # noqa: B027
        """Raise InputError for any fault that shows without running or importing the user's code."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Text that changes whenever the model's answers may."""

    def files(self) -> Sequence[Path]:
        """The files that a run needs. They are watched for edits, and sent to the workers of a cluster."""
        return ()

    @abstractmethod
    def run(self, inputs: Mapping[str, Any]) -> Mapping[str, Any]:
        """The outputs at one point, or at arrays of points if ``vectorized``.

        Any exception is a failed run, except InputError, which stops the study.
        """

    def resolution(self, inputs: Mapping[str, float]) -> Mapping[str, float]:
        """For each input that is rounded on its way in, the least change near this point that the model notices."""
        return {}

    def workspace(self) -> AbstractContextManager["Workspace"]:
        """A fresh ``folder`` in which to ``execute(arguments)`` a program. It is kept only if the run fails."""
        from .workspace import workspace

        return workspace(self.timeout)
