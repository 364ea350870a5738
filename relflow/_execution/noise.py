"""The error that rounding leaves in a model's outputs.

It is judged from the values alone, never from the text that a solver printed, so a stored run tells as much as
a fresh one.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .digits import rounding_step, step_of_digits
from .model import Model

_BATCHES_KEPT = 32
_ROWS_KEPT_OF_A_BATCH = 32
_ROWS_USED = 64


class Sample(NamedTuple):
    """Some points, the model's inputs there, and its outputs."""

    x: Array
    inputs: Array
    outputs: Mapping[str, Array]


class Noise:
    def __init__(self, model: Model, names: Sequence[str]) -> None:
        self._model, self._names = model, names
        self._samples: deque[Sample] = deque(maxlen=_BATCHES_KEPT)
        self._resolutions: dict[bytes, Array] = {}

    def record(self, x: Array, inputs: Array, outputs: Mapping[str, Array], failed: Mapping[int, object]) -> None:
        rows = [row for row in range(min(len(x), _ROWS_KEPT_OF_A_BATCH)) if row not in failed]
        if rows:
            self._samples.append(Sample(x[rows], inputs[rows], {name: each[rows] for name, each in outputs.items()}))

    @property
    def latest(self) -> Sample | None:
        return self._samples[-1] if self._samples else None

    def errors(self, wanted: Sequence[str]) -> dict[str, float]:
        """The greatest rounding error of these outputs, at the first point of the latest sample."""
        samples = list(reversed(self._samples))
        inputs = np.concatenate([sample.inputs for sample in samples])[:_ROWS_USED]
        errors = {}
        for name in wanted:
            columns = [sample.outputs.get(name, np.full(len(sample.x), np.nan)) for sample in samples]
            values = np.concatenate(columns)[:_ROWS_USED]
            errors[name] = self._step(values, inputs) / 2
        return errors

    def _step(self, values: Array, inputs: Array) -> float:
        if not np.isfinite(values[0]):
            return 0.0
        if self._model.precision is not None:
            # An output that is itself a margin passes through zero, but its error does not shrink there.
            return step_of_digits(self._model.precision, float(np.abs(values[np.isfinite(values)]).max()))
        resolution = self._resolution(inputs[0])
        passed_on = float(np.abs(_slopes(values, inputs)) @ resolution) if resolution.any() else 0.0
        return rounding_step(values, inputs, float(values[0])) + passed_on

    def _resolution(self, point: Array) -> Array:
        with np.errstate(all="ignore"):
            decades = np.floor(np.log10(np.abs(point))).tobytes()
        if decades not in self._resolutions:
            found = self._model.resolution(dict(zip(self._names, point.tolist(), strict=True)))
            self._resolutions[decades] = np.array([found.get(name, 0.0) for name in self._names])
        return self._resolutions[decades]


def _slopes(values: Array, inputs: Array) -> Array:
    """A rough gradient, by least squares through the first point."""
    usable = np.isfinite(values) & np.isfinite(inputs).all(axis=1)
    if not usable[0]:
        return np.zeros(inputs.shape[1])
    moves, changes = inputs[usable] - inputs[0], values[usable] - values[0]
    scales = np.abs(moves).max(axis=0)
    scales[scales == 0] = 1
    return np.linalg.lstsq(moves / scales, changes, rcond=1e-3)[0] / scales
