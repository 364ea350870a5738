"""The store and the workers that all the steps of a study share."""

import os
import threading
from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Self

from .._errors import InputError, inside, quoted
from .._progress import Progress
from .model import Model
from .recent import Recent

if TYPE_CHECKING:
    from .session import Session, Shelf
    from .store import Store
    from .workers import Workers

MAX_JOBS = 2048
_MOST_MODELS_REMEMBERED = 64


class Runner:
    """Any thread may use it. It opens the store and starts workers only when a model needs them."""

    def __init__(
        self,
        *,
        folder: Path | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        fresh: bool = False,
        progress: Progress | None = None,
    ) -> None:
        if jobs is not None and (isinstance(jobs, bool) or not hasattr(jobs, "__index__") or not 0 < jobs <= MAX_JOBS):
            raise InputError(f"give a whole number from 1 to {MAX_JOBS}, not {quoted(jobs)}.", ["jobs"])
        self._folder = None if folder is None else Path(folder).absolute()
        self._jobs, self._scheduler, self._fresh = jobs and int(jobs), scheduler, fresh
        self._lock = threading.RLock()
        self._cancelled = False
        self._store: Store | None = None
        self._workers: Workers | None = None
        self._sessions: dict[Hashable, Session] = {}
        self._by_model: dict[Hashable, tuple[Model, Session]] = {}
        #: Threads for work inside this process.
        self.threads = min(self._jobs or MAX_JOBS, _cores()) if scheduler else self._jobs or _cores()
        self.progress = progress or Progress()
        if scheduler:
            self._started_workers()

    @property
    def jobs(self) -> int:
        """Model runs at once."""
        return self._workers.jobs if self._workers else self.threads

    def session(self, model: Model, names: tuple[str, ...]) -> "Session":
        """The runs of ``model`` with these inputs. Its fingerprint is taken once, the first time."""
        with self._lock:
            self.check()
            if (id(model), names) not in self._by_model:
                if len(self._by_model) >= _MOST_MODELS_REMEMBERED:
                    del self._by_model[next(iter(self._by_model))]
                # The model is held too, so that its id is not given to another.
                self._by_model[id(model), names] = model, self._session_of(model, names)
            return self._by_model[id(model), names][1]

    def cancel(self) -> None:
        """End the runs in flight. Every thread that needs a run then raises KeyboardInterrupt."""
        self._cancelled = True
        if self._workers:
            self._workers.cancel()

    def check(self) -> None:
        if self._cancelled:
            raise KeyboardInterrupt

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *details: object) -> None:
        if kind is not None:
            self.cancel()
        try:
            if self._workers:
                self._workers.close()
        finally:
            if self._store:
                self._store.close()

    def _session_of(self, model: Model, names: tuple[str, ...]) -> "Session":
        from .edits import Edits
        from .job import Job
        from .session import Session

        with inside("model"):
            edits = Edits(model.files())
            fingerprint = model.fingerprint() if model.store else None
        key = (fingerprint or id(model), names, model.on_failure, model.retries, model.timeout)
        if key not in self._sessions:
            shelf = None if fingerprint is None else self._shelf(model, fingerprint, names)
            self._sessions[key] = Session(Job(model, names), key, shelf, edits, self._started_workers(), self.progress)
        return self._sessions[key]

    def _shelf(self, model: Model, fingerprint: str, names: tuple[str, ...]) -> "Shelf":
        if self._folder is None:
            return Recent()
        from .store import Store

        self._store = self._store or Store(self._folder, self._fresh)
        # A run that failed might succeed with more time or more tries.
        terms = None if model.on_failure == "error" else f"timeout {model.timeout}, retries {model.retries}"
        return self._store.shelf(fingerprint, names, terms)

    def _started_workers(self) -> "Workers":
        from .workers import Workers

        if self._workers is None:
            self._workers = Workers(self._folder, self._jobs or self.threads, bool(self._jobs), self._scheduler)
        return self._workers


def _cores() -> int:
    """Those that this process may use, which under a batch queue are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
