"""Runs the study's model at the observations, as seldom as possible."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from relflow import Array, MethodError, Task

from ..parameters import placeholder
from .emulator import Emulator


class ModelRuns:
    """The ``outputs`` of the model for values that broadcast to (parameter sets, observations)."""

    def __init__(self, task: Task, inputs: Sequence[str], varying: Sequence[str], outputs: Sequence[str]) -> None:
        problem = task.problem
        self.outputs = tuple(outputs)
        bare = dict.fromkeys(("correlation", "copula", "define", "system", "membership"))
        self._task: Task | None = task.about(
            problem.replace(
                variables={name: placeholder() for name in varying},
                parameters={name: problem.constants[name] for name in inputs if name not in varying},
                limit_state={name: name for name in outputs},
                **bare,
            )
        )
        self._fixed: Array | None = None
        self._emulated: Sequence[str] = ()
        self.emulator: Emulator | None = None

    def __call__(self, values: Mapping[str, Any]) -> dict[str, Array]:
        if self._fixed is not None:
            table = self._fixed
        elif self.emulator:
            table = self.emulator(self._points(values))
        else:
            table = self.true(values)
        return dict(zip(self.outputs, np.moveaxis(table, -1, 0), strict=True))

    def true(self, values: Mapping[str, Any]) -> Array:
        """Shaped (parameter sets, observations, outputs). Observations with the same inputs share one run."""
        if self._task is None:
            raise MethodError("The model is no longer at hand.")
        columns = np.broadcast_arrays(np.empty((1, 1)), *(values[name] for name in self._task.problem.names))
        points = np.stack(columns, axis=-1).reshape(columns[0].size, -1)[:, 1:]
        rows: Any = slice(None)
        if self._task.costly:
            points, rows = np.unique(points, axis=0, return_inverse=True)
        return self._task.components_at(points)[rows].reshape(*columns[0].shape, -1)

    def fix(self, values: Mapping[str, Any]) -> Array:
        """Run once for all, since the model does not take the parameters."""
        self._fixed = self.true(values)
        self.release()
        return self._fixed

    def emulate(self, values: Mapping[str, Any], parameters: Sequence[str], degree: int) -> None:
        self._emulated = parameters
        self.emulator = Emulator(self._points(values), self.true(values), degree)

    @contextmanager
    def unemulated(self) -> Iterator[None]:
        emulator, self.emulator = self.emulator, None
        try:
            yield
        finally:
            self.emulator = emulator

    def trusts(self, values: Mapping[str, Any]) -> bool:
        return self.emulator is None or self.emulator.covers(self._points(values)[0])

    def release(self) -> None:
        """Let go of the step, so that what remains can outlive it."""
        self._task = None

    def _points(self, values: Mapping[str, Any]) -> Array:
        return np.hstack([values[name] for name in self._emulated])
