"""One model in the hands of one Runner: gives its outputs at any points, and runs only the new ones."""

from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Protocol

import numpy as np

from .._arrays import Array
from .._progress import Progress
from .batch import Batch, Keep
from .claims import Claims
from .edits import Edits
from .job import Job
from .outcome import Outcome, columns_of
from .pieces import run_pieces
from .planner import Planner
from .runs import DOUBLE, Failure, Run, bytes_as_rows, rows_as_bytes
from .stopped import Stopped
from .tally import Tally
from .workers import Workers

#: Raises InputError if these outputs are not the ones that the limit states need.
Require = Callable[[tuple[str, ...]], None]


class Shelf(Protocol):
    """Where the runs of one model are kept."""

    def find(self, points: Collection[bytes]) -> dict[bytes, Run]: ...

    def add(self, runs: Mapping[bytes, Run], seconds: float) -> None: ...


class Session:
    def __init__(
        self, job: Job, key: Hashable, shelf: Shelf | None, edits: Edits, workers: Workers, progress: Progress
    ) -> None:
        self._job, self._key, self._shelf, self._edits = job, key, shelf, edits
        self._workers, self._progress = workers, progress
        self._model = job.model
        self._planner = Planner(job.model, workers)
        self._claims = Claims()

    def outcome(self, x: Array, tally: Tally, require: Require) -> Outcome:
        """``x`` has a column for each of the model's inputs."""
        try:
            if self._model.vectorized and self._shelf is None and x.shape[1]:
                return self._of_arrays(x, tally, require)
            return self._of_points(x, tally, require)
        except Stopped as stopped:
            raise stopped.explained(self._job.names) from None

    def _of_arrays(self, x: Array, tally: Tally, require: Require) -> Outcome:
        tally.charge(len(x))
        outcome = Outcome(len(x))
        pieces: dict[int, Run] = {}
        try:
            run_pieces(self._run, x, lambda runs, start, _: pieces.update({start: runs[0]}))
        except Stopped as stopped:
            tally.settle(unused=len(x) - stopped.row - 1)
            raise
        for start, run in sorted(pieces.items()):
            if isinstance(run, Failure):
                outcome.failures[start] = run
            else:
                require(run[0])
                outcome.add_piece(start, run)
        tally.add_failed(self._model.on_failure, outcome.failures.values())
        return outcome

    def _of_points(self, x: Array, tally: Tally, require: Require) -> Outcome:
        points, seen = rows_as_bytes(x), tally.seen(self._key)
        known = seen.find(points)
        new = [point for point in dict.fromkeys(points) if point not in known]
        tally.charge(len(new))
        obtained = self._obtain(new, tally, require)
        runs = {point: obtained[point] for point in new}
        seen.add(runs)
        outcome = Outcome(len(x))
        known |= runs
        _require_of(known.values(), require)
        outcome.add_rows([known[point] for point in points])
        if outcome.failures:
            tally.add_failed(self._model.on_failure, [run for run in runs.values() if isinstance(run, Failure)])
        return outcome

    def _obtain(self, points: list[bytes], tally: Tally, require: Require) -> dict[bytes, Run]:
        """The run at each point: from the shelf, from another thread that is making it, or made now."""
        runs: dict[bytes, Run] = {}
        reused: set[bytes] = set()
        waiting = points
        while waiting:
            with self._claims.claim(waiting, self._workers.site.children.check) as mine:
                found = self._shelf.find(mine) if self._shelf else {}
                _require_of(found.values(), require)
                runs |= found
                reused.update(found)
                missing = [point for point in mine if point not in found] if found else mine
                try:
                    self._make(missing, runs, require)
                except Stopped as stopped:
                    asked = points[: points.index(missing[stopped.row]) + 1]
                    tally.settle(reused=len(reused.intersection(asked)), unused=len(points) - len(asked))
                    raise
            waiting = [point for point in waiting if point not in runs] if len(runs) < len(points) else []
        tally.settle(reused=len(reused))
        return runs

    def _make(self, points: list[bytes], made: dict[bytes, Run], require: Require) -> None:
        def keep(runs: list[Run], start: int, seconds: float) -> None:
            ended = dict(zip(points[start : start + len(runs)], runs, strict=True))
            self._shelve(ended, seconds / len(runs))
            made.update(ended)
            _require_of(runs, require)

        def keep_piece(runs: list[Run], start: int, seconds: float) -> None:
            [run] = runs
            rows = runs if isinstance(run, Failure) else [(run[0], row) for row in rows_as_bytes(columns_of(run).T)]
            keep(list(rows), start, seconds)

        if self._model.vectorized:
            run_pieces(self._run, bytes_as_rows(points, len(self._job.names)), keep_piece)
        elif stopper := self._run(points, keep):
            raise Stopped(stopper[0], np.frombuffer(points[stopper[0]], DOUBLE), stopper[1])

    def _shelve(self, runs: dict[bytes, Run], seconds: float) -> None:
        if self._shelf:
            passing = self._model.on_failure == "error"
            worth_keeping = {
                point: run
                for point, run in runs.items()
                if not isinstance(run, Failure) or (run.lasting and not run.error and not passing)
            }
            self._shelf.add(worth_keeping, seconds)

    def _run(self, points: list[bytes], keep: Keep) -> tuple[int, Failure] | None:
        def keep_if_unedited(runs: list[Run], start: int, seconds: float) -> None:
            self._edits.refuse()
            keep(runs, start, seconds)

        if not points:
            return None
        self._edits.refuse()
        batch = Batch(self._job, self._planner, self._workers, points, keep_if_unedited)
        batch.run(self._progress)
        return batch.stopper


def _require_of(runs: Collection[Run], require: Require) -> None:
    for names in dict.fromkeys([run[0] for run in runs if not isinstance(run, Failure)]):
        require(names)
