"""Chooses where a model's points are run, and how many at a time. No choice made here changes an answer."""

import logging
import math
import threading

from .attempt import COSTLY_SECONDS, SLICE_SECONDS
from .job import Unsendable
from .model import Model
from .runs import Report
from .workers import Workers

#: Less work than this does not repay starting workers.
_SECONDS_WORTH_WORKERS = 1.5
#: Less work than this does not repay a message to a worker and back.
_SECONDS_WORTH_SENDING = 0.02
#: Below this pace a scalar function stays in the caller, with its side effects.
_QUICK_SECONDS = 2e-4
_MOST_POINTS_AT_A_TIME = 20_000


class Planner:
    def __init__(self, model: Model, workers: Workers) -> None:
        self._model, self._workers = model, workers
        self._spent = 0.0
        self._sendable = True
        #: Seconds for one call of the model, lately.
        self.pace: float | None = None

    def note(self, report: Report) -> None:
        latest = max(report.seconds / len(report.runs), 1e-9)
        self.pace = latest if self.pace is None else (self.pace + latest) / 2
        self._spent += report.seconds

    def note_wait(self, seconds: float) -> None:
        """A model that was quick may turn slow, and the other workers must not wait for that run to end."""
        self._spent += seconds

    def note_unsendable(self, error: Unsendable) -> None:
        if self._must_leave:
            raise error
        if self._sendable:
            logging.getLogger("relflow").warning("%s Until then its runs take turns in this process.", error)
        self._sendable = False

    def stays_here(self, waiting: int) -> bool:
        model, workers = self._model, self._workers
        if self._must_leave:
            return False
        if not self._sendable:
            return True
        if model.vectorized:
            return not self._workers_pay(waiting, _SECONDS_WORTH_SENDING)
        # A crash can count as a failed run only if it happens in another process.
        if model.on_failure != "error" or model.retries:
            return False
        if workers.jobs > 1 and (model.runs_in == "worker" or workers.chosen):
            return False
        return not self._workers_pay(waiting, _QUICK_SECONDS)

    def width(self, waiting: int) -> int:
        """How many workers to keep busy."""
        cheap_to_start = self._model.runs_in == "thread" or self._workers.cluster
        return self._workers.jobs if cheap_to_start or self._much_work(waiting) else 1

    def portion(self, waiting: int) -> int:
        """How many points to hand over at once."""
        if self.pace is None or self.pace > COSTLY_SECONDS or self._model.runs_in == "thread":
            return 1
        share = max(waiting / self.width(waiting), _SECONDS_WORTH_SENDING / self.pace)
        return math.ceil(min(share, SLICE_SECONDS / self.pace, _MOST_POINTS_AT_A_TIME))

    @property
    def _must_leave(self) -> bool:
        return bool(self._workers.cluster or self._model.timeout or self._model.runs_in == "thread")

    def _much_work(self, waiting: int) -> bool:
        if self.pace is None or self.pace > SLICE_SECONDS:
            return True
        return self._spent + waiting * self.pace > _SECONDS_WORTH_WORKERS

    def _workers_pay(self, waiting: int, least_pace: float) -> bool:
        if self.pace is None or self.pace < least_pace or self._workers.jobs == 1:
            return False
        # The cases of a sweep run on threads, so even a lone point has others to run beside.
        company = waiting > 1 or threading.current_thread() is not threading.main_thread()
        work = waiting * self.pace
        return company and work > _SECONDS_WORTH_SENDING and self._spent + work > _SECONDS_WORTH_WORKERS
