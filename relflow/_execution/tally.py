"""Counts a step's model calls and holds it to its budget."""

import itertools
import threading
from collections import Counter
from collections.abc import Collection, Hashable

from .._errors import BudgetSpent
from .recent import Recent
from .runs import Failure

_MOST_REASONS = 4


class Tally:
    """The calls of one step. They also count for ``parent``, the step that runs it."""

    def __init__(self, limit: int | None = None, parent: "Tally | None" = None) -> None:
        self._chain: tuple[Tally, ...] = (self, *(parent._chain if parent else ()))
        inherited = parent._limits if parent else ()
        self._limits: tuple[tuple[int, Tally], ...] = inherited if limit is None else ((limit, self), *inherited)
        self._lock: threading.Lock = parent._lock if parent else threading.Lock()
        self._seen: dict[Hashable, Recent] = parent._seen if parent else {}
        #: The failed runs, and the first reason of each kind, by whether they count as collapse.
        self._failed: Counter[bool] = Counter()
        self._reasons: dict[bool, dict[str, str]] = {}
        self.calls = self.reused = 0
        #: Points that this step asked for itself, and where the outcome is unknown.
        self.undefined = 0

    @property
    def left(self) -> int | None:
        return min(limit - tally.calls for limit, tally in self._limits) if self._limits else None

    def charge(self, count: int) -> None:
        with self._lock:
            if (left := self.left) is not None and count > left:
                raise BudgetSpent(f"max_calls was reached after {self._chain[-1].calls:,} calls. Raise it.")
            for tally in self._chain:
                tally.calls += count

    def settle(self, *, reused: int = 0, unused: int = 0) -> None:
        """Of the calls last charged, some came from the store, and some were not made because a run failed."""
        with self._lock:
            for tally in self._chain:
                tally.reused += reused
                tally.calls -= unused

    def seen(self, model: Hashable) -> Recent:
        """The runs of a model that the outermost step has already been charged for."""
        with self._lock:
            if model not in self._seen:
                self._seen[model] = Recent()
            return self._seen[model]

    def add_undefined(self, count: int) -> None:
        with self._lock:
            self.undefined += count

    def add_failed(self, on_failure: str, failures: Collection[Failure]) -> None:
        with self._lock:
            for tally, failure in itertools.product(self._chain, failures):
                collapsed = failure.collapsed(on_failure)
                tally._failed[collapsed] += 1
                # A slip in the model must not hide behind a first failure that was a true collapse.
                if len(reasons := tally._reasons.setdefault(collapsed, {})) < _MOST_REASONS:
                    reasons.setdefault(failure.reason.partition(":")[0], failure.reason)

    def remarks(self) -> list[str]:
        """What the reader should know about the runs behind a result."""
        meanings = {True: "count as collapse (on_failure: fail)", False: "were skipped, so their outcome is unknown"}
        return [
            f"{count:,} of {self.calls:,} model runs failed and {meanings[collapsed]}. "
            f"Why: {'; '.join(self._reasons[collapsed].values())}."
            for collapsed, count in self._failed.items()
        ]

    def doubts(self) -> list[str]:
        """Why the runs behind a result cannot be trusted."""
        if not self.calls or self._failed.total() < self.calls:
            return []
        return ["Every model run failed, which points to a fault in the model. Set `on_failure: error` to see it."]
