"""One worker process, started through joblib's loky.

Each has an executor to itself. In a shared executor one crash would kill every run in flight, and nobody could
tell which point was to blame.
"""

import math
import os
import re
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

from .._errors import ModelError
from . import worker
from .attempt import SLICE_SECONDS
from .children import Children, forget, watch
from .guardian import end_group, end_tree
from .job import Job
from .runs import Failure, Report
from .threads import thread_limits
from .workspace import OUTSIDE_SIGNALS, timed_out

_SECONDS_TO_LEAVE = 5
#: A process is replaced once it has grown by this much since the model's first run.
_MOST_BYTES_LEAKED = 300e6


class Lane:
    def __init__(self, children: Children) -> None:
        self._children = children
        self._executor: Any = None
        self._pid: int | None = None
        self._token: str | None = None
        self._most_memory = math.inf
        self._folder = Path(tempfile.mkdtemp(prefix="relflow-worker-"))
        watch(self._folder)
        #: The worker keeps the number of its present point in this file, where it survives a crash.
        self._marker = self._folder / "marker"
        self._marker.write_bytes(bytes(8))

    def run(self, job: Job, points: Sequence[bytes]) -> Report:
        start, first = perf_counter(), 0
        for _ in range(job.model.retries + 1):
            outcome = self._work(job, points)
            if isinstance(outcome, Report):
                return outcome._replace(first=first)
            culprit = self._take_marker()
            first, points = first + culprit, points[culprit : culprit + 1]
        assert isinstance(outcome, Failure)
        return Report(first, [outcome], perf_counter() - start)

    def close(self) -> None:
        self._stop(patience=_SECONDS_TO_LEAVE)
        shutil.rmtree(self._folder, ignore_errors=True)
        forget(self._folder)

    def _work(self, job: Job, points: Sequence[bytes]) -> Report | Failure:
        """A Failure means that the process is gone."""
        timeout = job.model.timeout
        allowed = timeout and timeout + (SLICE_SECONDS if len(points) > 1 else 0)
        # A process that died while idle is not the next point's fault, and one that leaks would die in the end.
        if self._pid is not None and not 0 < _memory(self._pid) < self._most_memory:
            self._stop(patience=_SECONDS_TO_LEAVE)
        if self._token != job.token:
            self._load(job)
        try:
            report = self._executor.submit(worker.work, job.token, points).result(allowed)
        except (TimeoutError, BrokenExecutor) as error:
            self._stop(patience=0)
            self._children.check()
            return Failure(timed_out(timeout)) if isinstance(error, TimeoutError) else _crash(error)
        if self._pid is not None and self._most_memory == math.inf:
            self._most_memory = _memory(self._pid) + _MOST_BYTES_LEAKED
        return report

    def _load(self, job: Job) -> None:
        self._children.check()
        pickled, self._token, self._most_memory = job.pickled, None, math.inf
        try:
            if self._executor is None:
                self._start()
            self._executor.submit(worker.load, job.token, pickled, job.names, self._marker).result()
        except BrokenExecutor as error:
            self._stop(patience=0)
            self._children.check()
            raise ModelError(f"A worker could not load the model: {_crash(error).reason}.") from error
        self._token = job.token

    def _start(self) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        self._executor = ProcessPoolExecutor(1, initializer=worker.settle, initargs=(os.getpid(),), env=thread_limits())
        with _interrupts_held():
            started = self._executor.submit(os.getpid)
        self._pid = pid = started.result()
        self._children.add(pid)

    def _stop(self, patience: float) -> None:
        if self._executor is not None:
            timer = threading.Timer(patience, lambda pid: end_tree(pid) if pid else None, [self._pid])
            timer.start()
            self._executor.shutdown()
            timer.cancel()
        if self._pid is not None:
            end_group(self._pid)
            self._children.discard(self._pid)
        self._executor = self._pid = self._token = None

    def _take_marker(self) -> int:
        with self._marker.open("r+b") as file:
            index = int.from_bytes(file.read(), sys.byteorder)
            file.seek(0)
            file.write(bytes(8))
        return index


def _memory(pid: int) -> int:
    """0 if the process has ended."""
    import psutil

    try:
        return psutil.Process(pid).memory_info().rss
    except psutil.NoSuchProcess:
        return 0


def _crash(error: BaseException) -> Failure:
    found = re.search(r"\{(\w+)\((-?\d+)\)", str(error))  # loky gives the exit code only in words: {SIGSEGV(-11)}
    if found and found[1].startswith("SIG"):
        return Failure(f"its process was ended by the signal {found[1]}", lasting=found[1] not in OUTSIDE_SIGNALS)
    return Failure("its process ended abruptly" + (f", with exit status {found[2]}" if found else ""))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in this block is deaf to Ctrl-C until it has left the terminal's group."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # Starting it later would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
