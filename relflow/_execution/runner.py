"""The store and the workers that all the steps of a study share."""

import os
from pathlib import Path
from typing import Self

from .._progress import Progress


class Runner:
    def __init__(
        self,
        *,
        folder: Path | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        fresh: bool = False,
        progress: Progress | None = None,
    ) -> None:
        #: Model runs at once.
        self.jobs = jobs or os.cpu_count() or 1
        #: Threads for work inside this process.
        self.threads = self.jobs
        self.progress = progress or Progress()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        pass
