"""The threads that feed a pool. All the steps and cases of a study share them."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from .cluster import Cluster
from .pool import LocalPool, Pool
from .workspace import RUNNING, Site

_MOST_RUNS_ON_A_CLUSTER = 2048


class Workers:
    """``chosen`` says whether the user asked for this number of ``jobs``."""

    def __init__(self, folder: Path | None, jobs: int, chosen: bool, scheduler: str | None) -> None:
        self._jobs, self.chosen = jobs, chosen
        self.site = Site(folder)
        self.cluster = Cluster(scheduler) if scheduler else None
        self.pool: Pool = self.cluster or LocalPool(self.site)
        self.threads = ThreadPoolExecutor(_MOST_RUNS_ON_A_CLUSTER if scheduler and not chosen else jobs, "relflow")
        #: Held while the model runs in this process: few solvers bear being called on two threads at once.
        self.here = threading.RLock()

    @property
    def jobs(self) -> int:
        size = self.cluster.size if self.cluster else self._jobs
        return self._jobs if self.chosen else size

    def cancel(self) -> None:
        self.site.children.cancel()
        self.pool.cancel()

    def close(self) -> None:
        self.threads.shutdown(cancel_futures=True)
        self.pool.close()
        if self.site.folder:
            with suppress(OSError):
                (self.site.folder / RUNNING).rmdir()
