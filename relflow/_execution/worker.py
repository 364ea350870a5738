"""What a worker process does."""

import math
import mmap
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from .attempt import attempt
from .job import Unsendable
from .model import Model
from .runs import Report

_loaded: dict[str, tuple[Model, Sequence[str], memoryview]] = {}


def settle(parent: int) -> None:
    """Leave Ctrl-C to the parent, lead a group that can be ended as one, and never outlive the parent."""
    from joblib.externals.loky import process_executor

    # loky would take the loading of a large model for a leak, and start a new process each time, for ever. The time
    # of a restart would also count towards the next run's timeout. The lane looks for leaks instead.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return
    os.setsid()
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # This drops a Ctrl-C that came while starting.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    signal.signal(signal.SIGINT, usual)
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()


def load(token: str, pickled: bytes, names: Sequence[str], marker: Path) -> None:
    """Get a model ready, so that its imports count neither as a run's time nor as a run's failure."""
    _loaded.clear()
    try:
        model: Model = pickle.loads(pickled)
        model.inputs(names)
    except Exception as error:
        raise Unsendable.because(error) from None
    with marker.open("r+b") as file:
        _loaded[token] = model, names, memoryview(mmap.mmap(file.fileno(), 0)).cast("q")


def work(token: str, points: Sequence[bytes]) -> Report:
    model, names, marker = _loaded[token]
    try:
        return attempt(model, names, points, marker)
    finally:
        marker[0] = 0
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
