"""What a Dask worker does.

It hands Python models on to processes of their own, as a single machine does: its threads would otherwise share
one copy of a solver's global state, and one crash would end them all.
"""

import multiprocessing
import shutil
import tempfile
import threading
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from .._errors import ModelError
from .children import forget, watch
from .job import Job, Parcel
from .pool import LocalPool
from .runs import Report
from .workspace import Site

#: A study that has sent nothing for this long was probably killed. If not, it sends its files again.
_ABANDONED_SECONDS = 3600


class _Guest:
    """One study's files and processes on this worker."""

    def __init__(self) -> None:
        self.pool = LocalPool(Site(remote=True))
        self.jobs: dict[str, Job] = {}
        self.folder = Path(tempfile.mkdtemp(prefix="relflow-files-"))
        self.busy, self.last_seen = 0, time.monotonic()
        watch(self.folder)

    def close(self) -> None:
        self.pool.close()
        shutil.rmtree(self.folder, ignore_errors=True)
        forget(self.folder)


_guests: dict[str, _Guest] = {}
_released: deque[str] = deque(maxlen=100)
_lock = threading.Lock()


def serve(request: tuple[str, str, Parcel | None, Sequence[bytes]]) -> Report | None:
    """Run points for a study. None asks for the job's parcel."""
    study, token, parcel, points = request
    with _lock:
        if study in _released:
            raise ModelError("The study has ended.")
        guest = _guests.get(study) or _admit(study)
        if token not in guest.jobs:
            if parcel is None:
                return None
            guest.jobs[token] = parcel.unpack(guest.folder / token)
        guest.busy += 1
    try:
        return guest.pool.run(guest.jobs[token], points)
    except KeyboardInterrupt:
        raise ModelError("The run was interrupted.") from None  # Dask would shut the worker down.
    finally:
        with _lock:
            guest.busy, guest.last_seen = guest.busy - 1, time.monotonic()
            if study in _released and not guest.busy:
                guest.close()


def release(study: str) -> None:
    """End a study's runs, and remove its files."""
    with _lock:
        _released.append(study)
        guest = _guests.pop(study, None)
        if guest:
            (guest.pool.cancel if guest.busy else guest.close)()


def _admit(study: str) -> _Guest:
    # Dask marks its workers as daemons, which may not have children. The guardian sees to it that ours end.
    multiprocessing.current_process().daemon = False
    for other, guest in list(_guests.items()):
        if not guest.busy and time.monotonic() - guest.last_seen > _ABANDONED_SECONDS:
            _guests.pop(other).close()
    _guests[study] = _Guest()
    return _guests[study]
