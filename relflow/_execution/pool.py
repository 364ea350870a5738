"""The workers of one machine."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from .attempt import attempt
from .job import Job
from .lane import Lane
from .runs import Report
from .workspace import SITE, Site


class Pool(Protocol):
    """Somewhere to run points. Each thread that calls ``run`` keeps one worker busy."""

    def run(self, job: Job, points: Sequence[bytes]) -> Report: ...

    def cancel(self) -> None:
        """End the runs in flight. The threads that wait for them raise KeyboardInterrupt."""

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._idle: list[Lane] = []

    def run(self, job: Job, points: Sequence[bytes]) -> Report:
        if job.model.runs_in == "thread":
            SITE.set(self._site)
            return attempt(job.model, job.names, points)
        try:
            lane = self._idle.pop()
        except IndexError:
            lane = Lane(self._site.children)
        try:
            return lane.run(job, points)
        finally:
            self._idle.append(lane)

    def cancel(self) -> None:
        self._site.children.cancel()

    def close(self) -> None:
        lanes, self._idle = self._idle, []
        if lanes:
            with ThreadPoolExecutor(len(lanes)) as threads:
                list(threads.map(Lane.close, lanes))
