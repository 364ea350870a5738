"""Keeps two threads from running the same point at once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Claims:
    def __init__(self) -> None:
        self._held: dict[int, list[bytes]] = {}
        self._changed = threading.Condition()

    @contextmanager
    def claim(self, points: list[bytes], check: Callable[[], None]) -> Iterator[list[bytes]]:
        """Those of ``points`` that no other thread is running. Waits, calling ``check``, until there are some."""
        with self._changed:
            while not (free := self._free(points)):
                check()
                self._changed.wait(0.2)
            self._held[id(free)] = free
        try:
            yield free
        finally:
            with self._changed:
                del self._held[id(free)]
                self._changed.notify_all()

    def _free(self, points: list[bytes]) -> list[bytes]:
        taken = set().union(*self._held.values())
        return [point for point in points if point not in taken] if taken else points.copy()
