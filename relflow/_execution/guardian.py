"""A small process that outlives relflow, to end its solvers and remove their folders should it be killed.

It is run as a script, and told on its standard input what to watch and what to forget.
"""

import contextlib
import json
import os
import shutil
import signal
import sys

#: Marks a run's processes, since relflow may be killed between starting one and telling its pid.
RUN_FOLDER = "RELFLOW_RUN_FOLDER"


def end_group(pid: int) -> None:
    """Kill the process group that ``pid`` leads, or led."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def end_tree(pid: int) -> None:
    """Kill a process, its group, and any descendants that have left the group."""
    import psutil

    family = []
    with contextlib.suppress(psutil.Error):
        family = [head := psutil.Process(pid), *head.children(recursive=True)]
    end_group(pid)
    for member in family:
        with contextlib.suppress(psutil.Error):
            member.kill()


def _marked_with(folders: set[str]) -> list[int]:
    import psutil

    processes = psutil.process_iter(["environ"], ad_value={})
    return [process.pid for process in processes if process.info["environ"].get(RUN_FOLDER) in folders]


def _watch() -> None:
    watched: set[int | str] = set()
    for line in sys.stdin:
        if not line.strip() or not line.endswith("\n"):
            break
        wanted, thing = json.loads(line)
        (watched.add if wanted else watched.discard)(thing)
    for pid in [thing for thing in watched if isinstance(thing, int)]:
        end_tree(pid)
    folders = {thing for thing in watched if isinstance(thing, str)}
    for pid in _marked_with(folders) if folders else ():
        end_tree(pid)
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch()
