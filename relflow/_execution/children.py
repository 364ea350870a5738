"""Keeps track of the processes that relflow starts, so that none outlives it."""

import atexit
import contextlib
import functools
import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from . import guardian

_telling = threading.Lock()

#: A child apart from the terminal does not see Ctrl-C, which would look like a failed run. relflow ends it instead.
APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}


class Children:
    """The processes at work for one study."""

    def __init__(self) -> None:
        self.cancelled = False
        self._pids: set[int] = set()
        self._lock = threading.Lock()

    def add(self, pid: int) -> None:
        watch(pid)
        with self._lock:
            self._pids.add(pid)
            if self.cancelled:
                guardian.end_tree(pid)

    def discard(self, pid: int) -> None:
        with self._lock:
            self._pids.discard(pid)
        forget(pid)

    def cancel(self) -> None:
        with self._lock:
            self.cancelled = True
            for pid in self._pids:
                guardian.end_tree(pid)

    def check(self) -> None:
        if self.cancelled:
            raise KeyboardInterrupt


def watch(thing: int | Path) -> None:
    """Have a process ended, or a folder removed, if this process dies before it calls ``forget``."""
    _tell(True, thing)


def forget(thing: int | Path) -> None:
    _tell(False, thing)


def _tell(wanted: bool, thing: int | Path) -> None:
    line = json.dumps([wanted, thing if isinstance(thing, int) else str(thing)]) + "\n"
    # The study can do without its guardian, so nothing that befalls the guardian stops it.
    with _telling, contextlib.suppress(OSError, ValueError):
        if pipe := _guardian(os.getpid()).stdin:
            pipe.write(line.encode())


@functools.cache
def _guardian(owner: int) -> "subprocess.Popen[bytes]":
    """One for each ``owner``, because a forked process must not use its parent's."""
    command = [sys.executable, "-P", guardian.__file__]
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, **APART)
    atexit.register(_dismiss, process, owner)
    return process


def _dismiss(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if owner == os.getpid():
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            process.communicate(b"\n", timeout=10)
