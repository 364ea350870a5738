"""The workers of a Dask cluster, reached through joblib's backend."""

import contextlib
import logging
import math
import time
import uuid
from collections.abc import Sequence
from concurrent.futures import CancelledError, wait
from typing import Any

from .._errors import InputError, ModelError, RelflowError
from . import node
from .job import Job, Parcel
from .runs import Failure, Report

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 2
#: A larger parcel is sent only when a worker turns out to lack it.
_SMALL_PARCEL = 50_000


class Cluster:
    def __init__(self, address: str) -> None:
        import joblib

        self._address, self._client = address, _connect(address)
        self._study = uuid.uuid4().hex
        self._parcels: dict[str, Parcel] = {}
        self._size, self._counted = -1, -math.inf
        self._cancelled = False
        # The backend is driven directly: joblib.Parallel waits for ever on a task that Dask has given up on.
        with joblib.parallel_config("dask", client=self._client, wait_for_workers_timeout=0) as config:
            self._backend = config["backend"]
        self._backend.start_call()

    @property
    def size(self) -> int:
        """The threads of all the workers. It changes as a batch queue starts and ends them."""
        if time.monotonic() - self._counted > _SECONDS_BETWEEN_COUNTS and self._client.status == "running":
            before, self._counted = self._size, time.monotonic()
            with contextlib.suppress(OSError):
                self._size = sum(self._client.nthreads().values())
            if before and not self._size:
                logging.getLogger("relflow").warning("The scheduler at %s has no workers. Waiting.", self._address)
        return max(self._size, 1)

    def run(self, job: Job, points: Sequence[bytes]) -> Report:
        report = self._run(job, points)
        # A batch queue that takes a node back may kill the solver a moment before it kills the worker.
        killed = any(isinstance(run, Failure) and not run.lasting for run in report.runs)
        return self._run(job, points) if killed else report

    def cancel(self) -> None:
        self._cancelled = True

    def close(self) -> None:
        self._backend.abort_everything()
        self._backend.stop_call()
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.run(node.release, self._study, on_error="ignore", callback_timeout=_SECONDS_TO_CONNECT)
        self._client.close()

    def _run(self, job: Job, points: Sequence[bytes]) -> Report:
        if job.token not in self._parcels:
            self._parcels[job.token] = Parcel.of(job)
        parcel = self._parcels[job.token]
        report = self._ask(job, parcel if parcel.size < _SMALL_PARCEL else None, points)
        return report or self._ask(job, parcel, points)

    def _ask(self, job: Job, parcel: Parcel | None, points: Sequence[bytes]) -> Any:
        from joblib.parallel import BatchedCalls

        # In a tuple, which joblib does not scatter: scattered data is lost with the worker that holds it.
        call: Any = (node.serve, ((self._study, job.token, parcel, points),), {})
        future = self._backend.submit(BatchedCalls([call], self._backend), callback=lambda _: None)
        while not wait([future], timeout=0.2).done:
            if self._cancelled:
                raise KeyboardInterrupt
            if self._client.status != "running":
                raise self._trouble("the scheduler no longer answers")
        try:
            [report] = self._backend.retrieve_result_callback(future.result())
        except RelflowError:
            raise
        except CancelledError as error:
            raise self._trouble("the scheduler no longer answers, or it cancelled the run") from error
        except Exception as error:
            raise self._trouble(" ".join(f"{type(error).__name__}: {error}".split())) from error
        return report

    def _trouble(self, cause: str) -> ModelError:
        return ModelError(
            f"The cluster at {self._address} could not finish a run ({cause}). Check that it is up, and that its "
            "workers have this version of relflow. Running again resumes."
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask. Install relflow with its `cluster` extra.", ["scheduler"]) from None
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, and give the "
            "address that it prints.",
            ["scheduler"],
        ) from error
