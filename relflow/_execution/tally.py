"""Counts a step's model calls and holds it to its budget."""

import threading

from .._errors import BudgetSpent


class Tally:
    """The calls of one step. They also count for ``parent``, the step that runs it."""

    def __init__(self, limit: int | None = None, parent: "Tally | None" = None) -> None:
        self._limit = limit
        self._chain: tuple[Tally, ...] = (self, *(parent._chain if parent else ()))
        self._lock: threading.Lock = parent._lock if parent else threading.Lock()
        self.calls = self.reused = 0
        #: Points that this step asked for itself, and where the outcome is unknown.
        self.undefined = 0

    @property
    def left(self) -> int | None:
        return min((tally._limit - tally.calls for tally in self._chain if tally._limit is not None), default=None)

    def charge(self, count: int) -> None:
        with self._lock:
            if self.left is not None and count > self.left:
                raise BudgetSpent(f"max_calls was reached after {self._chain[-1].calls:,} calls. Raise it.")
            for tally in self._chain:
                tally.calls += count

    def add_undefined(self, count: int) -> None:
        with self._lock:
            self.undefined += count

    def remarks(self) -> list[str]:
        """What the reader should know about the runs behind a result."""
        return []
