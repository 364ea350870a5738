"""Suggests `batch` once it is clear that workers sit idle beside slow runs."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from relflow import Task

#: Beside a quicker run, the fits take most of the time, and a batch would only spend more runs.
_SLOW_SECONDS = 0.5
#: One slow round may be the start of the workers.
_SLOW_ROUNDS = 2


class BatchHint:
    def __init__(self, task: Task, batch: int) -> None:
        self._task, self._batch = task, batch
        self._slow_rounds = 0
        # The cases of a sweep run on threads, and keep the workers busy between them.
        self._wanted = task.costly and threading.current_thread() is threading.main_thread()

    @contextmanager
    def timing(self, runs: int) -> Iterator[None]:
        start = perf_counter()
        yield
        if not self._wanted or self._batch >= (workers := self._task.workers):
            return
        self._slow_rounds += perf_counter() - start > _SLOW_SECONDS * math.ceil(runs / workers)
        if self._slow_rounds >= _SLOW_ROUNDS and runs < workers:
            self._wanted = False
            # Not among the result's warnings, which must be the same for any number of workers.
            logging.getLogger("relflow").warning(
                f"Learning uses {self._batch} of {workers} workers. Give the step `batch: {workers}` to use them all."
            )
