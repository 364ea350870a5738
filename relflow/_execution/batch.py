"""Runs a batch of points, giving each worker more the moment it is free."""

import heapq
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

from .._errors import RelflowError
from .._progress import Progress
from .attempt import attempt, stops
from .job import Job, Unsendable
from .planner import Planner
from .runs import Failure, Report, Run
from .threads import as_in_a_worker
from .workers import Workers
from .workspace import SITE

_SECONDS_WORTH_SHOWING = 0.5
_SECONDS_BETWEEN_LOOKS = 0.5

Span = tuple[int, int]
#: Takes finished runs, the number of the first, and the seconds they took. It may be called on any thread.
Keep = Callable[[list[Run], int, float], None]


class Batch:
    def __init__(self, job: Job, planner: Planner, workers: Workers, points: Sequence[bytes], keep: Keep) -> None:
        self._job, self._planner, self._workers, self._points, self._keep = job, planner, workers, points, keep
        self._waiting: list[Span] = [(0, len(points))]
        self._flying: dict[Future[Report], Span] = {}
        self._done = 0
        #: Points from here on are not started. Earlier ones are, so the first failure is the same for any --jobs.
        self._end = len(points)
        self._error: RelflowError | None = None
        #: The first run that stops the step, with its number.
        self.stopper: tuple[int, Failure] | None = None

    def run(self, progress: Progress) -> None:
        """After an error the runs in flight are finished and kept. After an interrupt they are ended."""
        shown = False
        try:
            while self._flying or self._startable:
                if shown := shown or self._long:
                    progress.show("runs", "model runs", self._done, len(self._points))
                self._advance()
        except KeyboardInterrupt:
            self._workers.cancel()
            raise
        finally:
            if shown:
                progress.hide("runs")
        if self._error:
            raise self._error

    @property
    def _startable(self) -> bool:
        return bool(self._waiting) and self._waiting[0][0] < self._end

    @property
    def _left(self) -> int:
        return len(self._points) - self._done

    @property
    def _long(self) -> bool:
        pace = self._planner.pace
        return not self._job.model.vectorized and (pace is None or pace * self._left > _SECONDS_WORTH_SHOWING)

    def _advance(self) -> None:
        self._workers.site.children.check()
        if not self._flying and self._planner.stays_here(self._left):
            with self._workers.here:
                # While this thread waited its turn, another may have found the model to be slow.
                if self._planner.stays_here(self._left):
                    span = self._take()
                    self._absorb(span, lambda: self._run_here(span))
            return
        while self._startable and len(self._flying) < self._planner.width(self._left):
            if self._flying and self._planner.stays_here(self._left + 1):
                break
            span = self._take()
            self._flying[self._workers.threads.submit(self._run_there, span)] = span
        # The timeout lets Ctrl-C through on Windows, and lets a cluster that has grown get work.
        done = wait(self._flying, timeout=_SECONDS_BETWEEN_LOOKS, return_when=FIRST_COMPLETED).done
        if not done:
            self._planner.note_wait(_SECONDS_BETWEEN_LOOKS)
        for future in done:
            self._absorb(self._flying.pop(future), future.result)

    def _take(self) -> Span:
        start, stop = heapq.heappop(self._waiting)
        cut = min(stop, self._end, start + self._planner.portion(self._left))
        self._put_back(cut, stop)
        return start, cut

    def _put_back(self, start: int, stop: int) -> None:
        if start < stop:
            heapq.heappush(self._waiting, (start, stop))

    def _run_here(self, span: Span) -> Report:
        self._workers.site.children.check()
        before = SITE.set(self._workers.site)
        try:
            with as_in_a_worker():
                report = attempt(self._job.model, self._job.names, self._points[slice(*span)])
            return self._kept(span, report)
        finally:
            SITE.reset(before)

    def _run_there(self, span: Span) -> Report:
        # Kept on this thread, where Ctrl-C cannot come between the end of a run and its commit.
        self._workers.site.children.check()
        return self._kept(span, self._workers.pool.run(self._job, self._points[slice(*span)]))

    def _kept(self, span: Span, report: Report) -> Report:
        self._planner.note(report)
        self._keep(report.runs, span[0] + report.first, report.seconds)
        return report

    def _absorb(self, span: Span, get_report: Callable[[], Report]) -> None:
        try:
            report = get_report()
        except Unsendable as error:
            self._planner.note_unsendable(error)
            self._put_back(*span)
        except RelflowError as error:
            self._error, self._end = self._error or error, 0
        else:
            start = span[0] + report.first
            stop = start + len(report.runs)
            self._put_back(span[0], start)
            self._put_back(stop, span[1])
            self._done += len(report.runs)
            last = report.runs[-1]
            if isinstance(last, Failure) and stops(self._job.model, last) and stop <= self._end:
                self.stopper, self._end = (stop - 1, last), stop - 1
