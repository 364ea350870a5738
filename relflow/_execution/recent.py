"""The latest runs, in bounded memory."""

import threading
from collections.abc import Collection, Mapping

from .runs import Failure, Run

_MOST_RUNS = 50_000
_MOST_BYTES = 8 * 2**20


class Recent:
    """Two generations: when the younger is full, the older is dropped."""

    def __init__(self) -> None:
        self._young: dict[bytes, Run] = {}
        self._old: dict[bytes, Run] = {}
        self._bytes = 0
        self._lock = threading.Lock()

    def find(self, points: Collection[bytes]) -> dict[bytes, Run]:
        with self._lock:
            return {point: runs[point] for runs in (self._old, self._young) for point in points if point in runs}

    def add(self, runs: Mapping[bytes, Run], seconds: float = 0.0) -> None:
        if not runs:
            return
        point, run = next(iter(runs.items()))
        with self._lock:
            self._young.update(runs)
            self._bytes += len(runs) * (len(point) + len(run.reason if isinstance(run, Failure) else run[1]))
            if len(self._young) >= _MOST_RUNS or self._bytes >= _MOST_BYTES:
                self._old, self._young, self._bytes = self._young, {}, 0
