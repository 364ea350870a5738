"""The outputs of a batch, gathered into columns."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from .runs import DOUBLE, Failure, Outputs, Run, bytes_as_rows


class Outcome:
    def __init__(self, count: int) -> None:
        self._count = count
        #: NaN where a run failed.
        self.outputs: dict[str, Array] = {}
        self.failures: dict[int, Failure] = {}

    def add_rows(self, runs: Sequence[Run]) -> None:
        """Take one run for each point."""
        rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
        values: dict[tuple[str, ...], list[bytes]] = defaultdict(list)
        for row, run in enumerate(runs):
            if isinstance(run, Failure):
                self.failures[row] = run
            else:
                rows[run[0]].append(row)
                values[run[0]].append(run[1])
        for names, packed in values.items():
            where = slice(None) if len(packed) == self._count else np.array(rows[names])
            self._fill(where, names, bytes_as_rows(packed, len(names)).T)

    def add_piece(self, start: int, run: Outputs) -> None:
        """Take one run of a vectorized model."""
        columns = columns_of(run)
        self._fill(slice(start, start + columns.shape[1]), run[0], columns)

    def _fill(self, rows: slice | Array, names: Sequence[str], columns: Array) -> None:
        for name, column in zip(names, columns, strict=True):
            if name not in self.outputs:
                self.outputs[name] = np.full(self._count, np.nan)
            self.outputs[name][rows] = column


def columns_of(run: Outputs) -> Array:
    return np.frombuffer(run[1], DOUBLE).reshape(len(run[0]), -1)
