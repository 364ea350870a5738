"""The plain data that passes between the evaluator, the workers and the store.

Points and outputs travel as little-endian doubles, one name after another. Bytes are exact, quick to compare,
and the same for one point of a scalar model as for many of a vectorized one.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays import Array
from .._errors import RelflowError

DOUBLE = np.dtype("<f8")

#: The names of a run's outputs, and their values.
Outputs: TypeAlias = tuple[tuple[str, ...], bytes]


@dataclass(frozen=True)
class Failure:
    #: One line, free of anything that differs between two runs at the same point.
    reason: str
    detail: str = ""
    #: False if the cause lay outside the model, so that the point deserves another try next time.
    lasting: bool = True
    #: Set for a mistake in the model or the machine, which no ``on_failure`` may pass off as a collapse.
    error: RelflowError | None = None

    def collapsed(self, on_failure: str) -> bool:
        """A run that was killed from outside says nothing about the structure."""
        return on_failure == "fail" and self.lasting


Run: TypeAlias = Outputs | Failure


class Report(NamedTuple):
    """What became of some points: ``runs`` start at the one numbered ``first``. The others are still to do."""

    first: int
    runs: list[Run]
    seconds: float


def rows_as_bytes(table: Array) -> list[bytes]:
    if not table.shape[1]:
        return [b""] * len(table)
    return np.ascontiguousarray(table, DOUBLE).view(f"V{DOUBLE.itemsize * table.shape[1]}").ravel().tolist()


def bytes_as_rows(rows: list[bytes], width: int) -> Array:
    return np.frombuffer(b"".join(rows), DOUBLE).reshape(len(rows), width)
