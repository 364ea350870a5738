"""Runs a study, from its file to its saved results."""

import contextlib
import logging
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._errors import InputError, quoted
from .._execution.runner import Runner
from .._progress import Progress
from .dispatch import run_cases
from .fingerprint import fingerprint, is_transparent
from .idle import idle_remarks
from .journal import Journal
from .outcome import Outcome, run_case
from .publishing import publish
from .record import record_of
from .results import Results
from .saving import prepare_folder
from .source import Given, read_source
from .study import Study


def run(
    study: Given,
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    set: Mapping[str, Any] | None = None,
    xlsx: bool = False,
    debug: bool = False,
) -> Results:
    """Run every case and step of a study: the path of its file, or a mapping with the same keys.

    The keywords are the options of ``relflow run``. Results are saved in ``out``, which for a file defaults to
    ``<name>.results`` beside it; a mapping saves nothing without it. Bad input raises InputError. An unexpected
    exception fails its step and comes back as a RuntimeWarning with the traceback, or with ``debug`` is raised.
    """
    job = Job(Study(read_source(study), set or {}, seed=seed), out, jobs, scheduler, fresh, xlsx, debug)
    results = job.run(Progress())
    if job.crash:
        warnings.warn(f"An unexpected exception was caught:\n{job.crash}", RuntimeWarning, stacklevel=2)
    return results


@dataclass
class Job:
    study: Study
    out: str | os.PathLike[str] | None
    jobs: int | None
    scheduler: str | None
    fresh: bool
    xlsx: bool
    debug: bool

    def __post_init__(self) -> None:
        if self.jobs is not None and (not hasattr(self.jobs, "__index__") or self.jobs < 1):
            raise InputError(f"jobs is a whole number from 1 up, not {quoted(self.jobs)}.")
        path = self.study.source.path
        self.folder = Path(self.out).absolute() if self.out else path and path.with_name(f"{path.stem}.results")
        if self.xlsx and self.folder is None:
            raise InputError("xlsx needs a folder to save in; give `out`.")
        #: The traceback of an exception that nobody raised on purpose.
        self.crash: str | None = None
        self._outcomes: dict[int, Outcome] = {}

    def run(self, progress: Progress) -> Results:
        study = self.study
        study.check(may_import_model=True, progress=progress)
        with study.source.placing():
            record = record_of(study)
        if self.folder:
            prepare_folder(self.folder)
        how: dict[str, Any] = {"jobs": self.jobs, "scheduler": self.scheduler, "fresh": self.fresh}
        try:
            with Runner(folder=self.folder, progress=progress, **how) as runner:
                self._run_sweep(runner, record) if study.sweep else self._run_alone(runner)
        except KeyboardInterrupt:
            if any(outcome.results for outcome in self._outcomes.values()):
                self._conclude(record | {"complete": False})
            raise
        # A fault that only some cases have is theirs, and they have failed. One that all have is the study's.
        if all(outcome.fault for outcome in self._outcomes.values()):
            if any(result.status != "failed" for result in self._outcomes[0].results):
                self._conclude(record)
            raise self._outcomes[0].fault or AssertionError
        return self._conclude(record)

    def _run_alone(self, runner: Runner) -> None:
        run_case(self.study, self._outcomes.setdefault(0, Outcome(0)), runner, self.debug)

    def _run_sweep(self, runner: Runner, record: Mapping[str, Any]) -> None:
        cases = self.study.cases
        with self._journal(record) as journal, _one_thread_for_algebra():
            waiting = [index for index in range(len(cases)) if not (journal and self._resume(journal, index))]
            if self._outcomes:
                message = "%d of %d cases were finished by an earlier run, and are reused. --fresh runs them again."
                logging.getLogger("relflow").info(message, len(self._outcomes), len(cases))

            def finish(outcome: Outcome) -> None:
                self._outcomes[outcome.index] = outcome
                if journal and not outcome.failed:
                    journal.add(cases[outcome.index], outcome.results)
                runner.progress.show("cases", "cases", len(self._outcomes), len(cases))

            runner.progress.show("cases", "cases", len(self._outcomes), len(cases))
            run_cases(self.study, waiting, runner, self.debug, finish)
            runner.progress.hide("cases")

    @contextlib.contextmanager
    def _journal(self, record: Mapping[str, Any]) -> Iterator[Journal | None]:
        digest = self.folder and fingerprint(self.study, record)
        if not self.folder or not digest:
            yield None
            return
        journal, keep = Journal(self.folder, digest, self.fresh), True
        try:
            yield journal
            # The user's code may read files that the study does not name. Then only an interrupted study resumes.
            keep = is_transparent(self.study)
        finally:
            journal.close(keep)

    def _resume(self, journal: Journal, index: int) -> bool:
        results = journal.take(self.study.cases[index])
        if results and self.study.base.problem.model:
            results = [result.replace(reused=result.calls) for result in results]
        if results:
            self._outcomes[index] = Outcome(index, results)
        return bool(results)

    def _conclude(self, record: Mapping[str, Any]) -> Results:
        outcomes = [self._outcomes[index] for index in sorted(self._outcomes)]
        if surface := outcomes[0].surface:
            record = {**record, "surface": surface.to_dict()}
        # Added only now, since a saved case also serves sweeps of which they may not be true.
        remarks = idle_remarks(self.study, may_import_model=True)
        results = Results(record, [result.noting(*remarks) for outcome in outcomes for result in outcome.results])
        self.crash = next((outcome.crash for outcome in outcomes if outcome.crash), None)
        if self.folder:
            self.crash = publish(results, self.folder, self.xlsx, self.debug) or self.crash
        return results


def _one_thread_for_algebra() -> contextlib.AbstractContextManager[object]:
    """As in a worker: the rounding of a matrix product can depend on the number of threads, and a result must not."""
    import scipy.linalg  # noqa: F401 - a library is limited only if it is already loaded
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, user_api="blas")
