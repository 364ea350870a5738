"""Runs many cases, side by side where that pays.

Cases with a costly model wait on its runs, so they are threads that share the one store and the one set of workers.
Any other case computes in Python, so those go to processes that each have one thread.
"""

import functools
import itertools
import logging
import math
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, as_completed
from typing import Any

from .._errors import RelflowError
from .._execution.runner import Runner
from .outcome import Outcome, run_case
from .source import Source
from .study import Study

#: About what it takes to start worker processes. They are started only to save more than this.
_START_SECONDS = 2.0
#: The work in one message to a worker, and so the most that an interruption loses.
_CHUNK_SECONDS = 0.5

Finish = Callable[[Outcome], None]


def run_cases(study: Study, waiting: Sequence[int], runner: Runner, debug: bool, finish: Finish) -> None:
    """``finish`` gets each case as it ends, in any order, on the calling thread."""
    model = study.base.problem.model
    costly = model is not None and (model.store or not model.vectorized)
    if costly and runner.jobs > 1:
        return _on_threads(study, waiting, runner, debug, finish)
    pace = _Pace()
    for done, index in enumerate(waiting, 1):
        finish(run_case(study, Outcome(index), runner, debug))
        seconds, workers = pace.busy_seconds(), min(runner.threads, len(waiting) - done)
        if workers > 1 and not costly and (len(waiting) - done) * seconds * (1 - 1 / workers) > _START_SECONDS:
            size = min(math.ceil(_CHUNK_SECONDS / seconds), (len(waiting) - done) // workers)
            chunks = [waiting[start : start + size] for start in range(done, len(waiting), size)]
            return _on_processes(study, chunks, workers, debug, finish)
    return None


class _Pace:
    """The time of a case that more processes could share out."""

    def __init__(self) -> None:
        self._count = -1
        self._start = self._now()

    def busy_seconds(self) -> float:
        self._count += 1
        wall, cpu, own = (now - start for now, start in zip(self._now(), self._start, strict=True))
        # A case that already spreads over threads has only this thread's share to gain.
        busy = own if cpu - own > own else wall
        if self._count == 0:  # the first case also pays for imports
            self._start = self._now()
            return max(busy - _START_SECONDS, 0)
        return busy / self._count if wall > _CHUNK_SECONDS / 2 else 0

    @staticmethod
    def _now() -> tuple[float, float, float]:
        return time.perf_counter(), time.process_time(), time.thread_time()


def _on_threads(study: Study, waiting: Sequence[int], runner: Runner, debug: bool, finish: Finish) -> None:
    pool = ThreadPoolExecutor(runner.jobs)
    try:
        for future in as_completed([pool.submit(run_case, study, Outcome(index), runner, debug) for index in waiting]):
            finish(future.result())
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        runner.cancel()
        raise
    finally:
        pool.shutdown()


def _on_processes(study: Study, chunks: list[Sequence[int]], workers: int, debug: bool, finish: Finish) -> None:
    import joblib

    logging.getLogger("relflow").debug("The remaining cases go to %d processes.", workers)
    recipe = _Recipe(study.source, study.overrides, study.settings.seed)
    try:
        with joblib.parallel_config("loky", inner_max_num_threads=1):
            parallel = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
            batches = parallel(joblib.delayed(_run_chunk)(recipe, chunk, debug) for chunk in chunks)
            for outcome in itertools.chain.from_iterable(batches):
                finish(outcome)
    except BrokenExecutor as error:
        raise RelflowError(
            "a worker process died, from a crash in the model or a lack of memory. Finished cases are saved; "
            "run again with --jobs 1 to find the case."
        ) from error


class _Recipe:
    """What a worker needs to read the study for itself. Copies are equal, so that it does so only once."""

    def __init__(self, source: Source, overrides: Mapping[str, Any], seed: int) -> None:
        self.source, self.overrides, self.seed = source, overrides, seed
        self._token = uuid.uuid4()

    def __hash__(self) -> int:
        return hash(self._token)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Recipe) and other._token == self._token


@functools.lru_cache(maxsize=1)
def _study_of(recipe: _Recipe) -> Study:
    return Study(recipe.source, recipe.overrides, seed=recipe.seed)


def _run_chunk(recipe: _Recipe, indexes: Sequence[int], debug: bool) -> list[Outcome]:
    with Runner(jobs=1) as runner:
        return [run_case(_study_of(recipe), Outcome(index), runner, debug) for index in indexes]
