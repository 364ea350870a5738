"""Cuts an endless sequence of points into chunks, each drawn from a random stream of its own.

The cuts depend on the size of the problem alone. So the points are the same for any number of threads and any kind
of model, and a longer run begins with the points of a shorter one.
"""

from collections.abc import Iterator
from typing import NamedTuple

from relflow import Task

_FIRST_ROWS = 1024
#: A column of this length stays in the processor's cache, yet dwarfs the cost of a call to NumPy.
_MOST_ROWS = 2**15
_MOST_NUMBERS = 2**21


class Piece(NamedTuple):
    """The rows ``wanted`` of the chunk number ``chunk``, which has ``size`` rows."""

    chunk: int
    size: int
    wanted: slice


def most_rows(task: Task) -> int:
    """The length of a full chunk: a power of two."""
    width = task.dimension + len(task.problem.system.names)
    return min(_MOST_ROWS, 1 << max(_MOST_NUMBERS // width, 64).bit_length() - 1)


def pieces(start: int, stop: int, largest: int, first: int = _FIRST_ROWS) -> Iterator[Piece]:
    """Points ``start`` up to ``stop``. Chunks double from ``first`` rows to ``largest``, both powers of two."""
    first = min(first, largest)
    while start < stop:
        size = min(max(first, 1 << start.bit_length() >> 1), largest)
        chunk = (
            (start // first).bit_length() if start < largest else (largest // first).bit_length() + start // size - 1
        )
        offset = start % size
        count = min(size - offset, stop - start)
        yield Piece(chunk, size, slice(offset, offset + count))
        start += count
