"""A fresh folder for one run of another program."""

import errno
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._errors import InputError, ModelError
from .attempt import Killed
from .children import APART, Children, forget, watch
from .guardian import RUN_FOLDER, end_group, end_tree
from .threads import thread_limits

RUNNING, FAILED = "running", "failed_runs"
OUTSIDE_SIGNALS = ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")
_TAIL_BYTES, _TAIL_LINES = 2000, 15
_LEAST_FREE_BYTES = 2**20
_SECONDS_TO_WAIT_FOR_A_BUSY_PROGRAM = 10


@dataclass(frozen=True)
class Site:
    """Where a study's runs take place. Without a ``folder``, in the system's temporary one."""

    folder: Path | None = None
    children: Children = field(default_factory=Children)
    remote: bool = False


SITE: ContextVar[Site | None] = ContextVar("site", default=None)


class Workspace:
    def __init__(self, folder: Path, timeout: float | None, children: Children) -> None:
        self.folder = folder
        #: The files that catch what the program prints.
        self.stdout, self.stderr = folder / "relflow.stdout", folder / "relflow.stderr"
        self._timeout, self._children = timeout, children
        #: Whether a program has run here to its end.
        self.finished = False

    def execute(self, arguments: Sequence[str]) -> None:
        """Run a program here, with no shell. Raises ModelError unless it ends in time with exit status 0."""
        process = self._start(arguments)
        late = threading.Event()
        # Popen.wait polls if it is given a timeout, which would add up to 50 ms to every run.
        timer = threading.Timer(self._timeout or 0, _end_late, (process.pid, late))
        try:
            self._children.add(process.pid)
            if self._timeout:
                timer.start()
            process.wait()
        finally:
            timer.cancel()
            (end_tree if process.returncode is None else end_group)(process.pid)
            status = process.wait()
            self._children.discard(process.pid)
        if status:
            self._children.check()
            raise ModelError(timed_out(self._timeout)) if late.is_set() else _bad_exit(status)
        self.finished = True

    def _start(self, arguments: Sequence[str]) -> "subprocess.Popen[bytes]":
        self._children.check()
        environment = {**os.environ, **thread_limits(), "PWD": str(self.folder), RUN_FOLDER: str(self.folder)}
        with self.stdout.open("ab", 0) as out, self.stderr.open("ab", 0) as err:
            try:
                return _launch(
                    arguments,
                    cwd=self.folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=err,
                    **APART,
                )
            except (OSError, ValueError) as error:
                raise InputError(
                    f"cannot start {Path(arguments[0]).name!r}: {getattr(error, 'strerror', error)}. Check that it "
                    "is executable. Put a script's interpreter before it, as in `sh run.sh`."
                ) from error


def _launch(arguments: Sequence[str], **how: Any) -> "subprocess.Popen[bytes]":
    """A program just copied in is busy while another thread's newborn child still holds it open for writing."""
    deadline = time.monotonic() + _SECONDS_TO_WAIT_FOR_A_BUSY_PROGRAM
    while True:
        try:
            return subprocess.Popen(arguments, **how)
        except OSError as error:
            if error.errno != errno.ETXTBSY or time.monotonic() > deadline:
                raise
            time.sleep(0.002)


@contextmanager
def workspace(timeout: float | None) -> Iterator[Workspace]:
    site = SITE.get() or Site()
    folder = _new_folder(site)
    watch(folder)
    work, kept = Workspace(folder, timeout, site.children), False
    try:
        yield work
    except InputError as error:
        if kept := work.finished:
            error.message += f" {_keep(folder, site)}"
        raise
    except Exception as error:
        _refuse_full_disk(folder)
        kept, log = True, _tail(work.stdout) + _tail(work.stderr)
        error.add_note(_keep(folder, site))
        if log:
            error.add_note("\n  ".join(["The end of its log:", *log]))
        raise
    else:
        _refuse_full_disk(folder)
    finally:
        if not kept:
            shutil.rmtree(folder, ignore_errors=True)
        forget(folder)


def _refuse_full_disk(folder: Path) -> None:
    """Then a failure is no collapse, and a success may rest on a file that was cut short."""
    with suppress(OSError):  # The program may have removed its folder.
        if (disk := shutil.disk_usage(folder)).total and disk.free < _LEAST_FREE_BYTES:
            raise InputError(f"the disk that holds {folder.parent} is full. Free some space, and run again to resume.")


def timed_out(timeout: float | None) -> str:
    return f"it was stopped at the timeout of {timeout:g} s"


def _end_late(pid: int, late: threading.Event) -> None:
    late.set()
    end_tree(pid)


def _bad_exit(status: int) -> ModelError:
    # A shell script whose solver was killed exits with 128 plus the signal's number.
    name = next((each.name for each in signal.Signals if status in (-each, 128 + each)), None)
    if name in OUTSIDE_SIGNALS:
        return Killed(f"it was ended by the signal {name}" + f" (exit status {status})" * (status > 0))
    return ModelError(
        f"it was ended by the signal {name}" if name and status < 0 else f"it ended with exit status {status}"
    )


def _new_folder(site: Site) -> Path:
    """Never one that was used before: the solver of a study that was killed may still be writing there."""
    parent = site.folder / RUNNING if site.folder else None
    try:
        if parent:
            parent.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix="run-" if parent else "relflow-run-", dir=parent))
    except OSError as error:
        raise InputError(f"cannot make a folder for a run in {parent or 'the temporary folder'}: {error}.") from error


def _keep(folder: Path, site: Site) -> str:
    """Put a failed run's folder aside, and say where."""
    if site.folder:
        with suppress(OSError):
            (site.folder / FAILED).mkdir(exist_ok=True)
            folder = folder.rename(site.folder / FAILED / folder.name)
    return f"The run's folder is kept{f' on {socket.gethostname()}' if site.remote else ''}: {folder}"


def _tail(log: Path) -> list[str]:
    try:
        with log.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
            lines = file.read(_TAIL_BYTES).decode("utf-8", "replace").expandtabs().splitlines()
    except OSError:
        return []
    return ["".join(filter(str.isprintable, line)).rstrip() for line in lines if line.strip()][-_TAIL_LINES:]
