"""A failed run that ends its step, and what the user is told of it."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from .._errors import ModelError, RelflowError
from .runs import Failure

_MOST_INPUTS_SHOWN = 40
_CURE = "Mend the model, or set `on_failure` to `fail` if this means collapse, or to `skip` if it means nothing."


class Stopped(Exception):
    """``row`` is the last point that was asked of the model."""

    def __init__(self, row: int, point: Array, failure: Failure) -> None:
        self.row, self._points, self._failure = row, np.atleast_2d(point), failure

    def explained(self, names: Sequence[str]) -> RelflowError:
        failure, points = self._failure, self._points
        if failure.error and not isinstance(failure.error, ModelError):
            return failure.error
        inputs = [f"{name} = {value!r}" for name, value in zip(names, points[0].tolist(), strict=True)]
        shown = ", ".join(inputs[:_MOST_INPUTS_SHOWN]) + (", …" if len(inputs) > _MOST_INPUTS_SHOWN else "")
        label = "Its inputs" if len(points) == 1 else f"The first of its {len(points):,} points"
        lines = [f"A model run failed: {failure.reason}.", f"{label}: {shown}", failure.detail]
        return ModelError("\n".join(filter(None, [*lines, "" if failure.error else _CURE])))
