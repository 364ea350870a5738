"""Calls the model, in whichever process or thread this is."""

import errno
import struct
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from time import perf_counter

import numpy as np

from .._errors import InputError, ModelError
from .answers import BadAnswer, pack_point, pack_points
from .model import Model
from .runs import DOUBLE, Failure, Outputs, Report, Run

#: A run longer than this is costly: it is reported, and so stored, the moment it ends.
COSTLY_SECONDS = 0.002
#: Quicker runs are reported together, at least this often.
SLICE_SECONDS = 0.1
_FRAMES_SHOWN = 4
_LONGEST_REASON = 300
_MISTAKES = (NameError, ImportError, SyntaxError)


class Killed(ModelError):
    """Something outside the model ended the run: an operator, a batch queue, or a lack of memory."""


def attempt(model: Model, names: Sequence[str], points: Sequence[bytes], marker: memoryview | None = None) -> Report:
    """Run the first of ``points``, and more while they are quick. ``marker`` shows which one is under way."""
    call = _caller(model, names)
    runs: list[Run] = []
    start = before = perf_counter()
    for index, point in enumerate(points):
        if marker is not None:
            marker[0] = index
        run = _retried(call, point, model.retries)
        runs.append(run)
        now = perf_counter()
        if now - before > COSTLY_SECONDS or now - start > SLICE_SECONDS or (type(run) is Failure and stops(model, run)):
            break
        before = now
    return Report(0, runs, perf_counter() - start)


def stops(model: Model, failure: Failure) -> bool:
    return failure.error is not None or model.on_failure == "error"


def _caller(model: Model, names: Sequence[str]) -> Callable[[bytes], Outputs]:
    unpack, run = struct.Struct(f"<{len(names)}d").unpack, model.run

    def at_point(point: bytes) -> Outputs:
        return pack_point(run(dict(zip(names, unpack(point)))))  # noqa: B905 (strict takes as long as a quick model)

    def at_points(points: bytes) -> Outputs:
        # A copy, so that the model may work in place.
        columns = np.frombuffer(points, DOUBLE).reshape(len(names), -1).copy()
        return pack_points(run(dict(zip(names, columns, strict=True))), columns.shape[1])

    return at_points if model.vectorized else at_point


def _retried(call: Callable[[bytes], Outputs], point: bytes, retries: int) -> Run:
    while True:
        try:
            return call(point)
        except (Exception, SystemExit) as error:
            failure = _failure(error)
        if failure.error or not retries:
            return failure
        retries -= 1


def _failure(error: BaseException) -> Failure:
    if isinstance(error, InputError):
        return Failure(error.message, error=InputError(error.message, error.path or ["model"], error.place))
    if isinstance(error, ModelError):
        reason, _, detail = str(error).partition("\n")
    elif isinstance(error, SystemExit):
        reason, detail = f"it called sys.exit({error.code!r})", _frames(error)
    else:
        reason, detail = " ".join(f"{type(error).__name__}: {error}".split()), _frames(error)
    detail = "\n".join(filter(None, [detail, *getattr(error, "__notes__", ())]))
    full_disk = isinstance(error, OSError) and error.errno == errno.ENOSPC
    mistake = ModelError(reason) if full_disk or isinstance(error, (BadAnswer, *_MISTAKES)) else None
    reason = reason[:_LONGEST_REASON].removesuffix(".").removesuffix(":")
    return Failure(_printable(reason), _printable(detail), not isinstance(error, Killed | MemoryError), mistake)


def _frames(error: BaseException) -> str:
    """The last lines of the user's own code that led to the error."""
    lines = [
        f"  {Path(frame.f_code.co_filename).name}, line {line}, in {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith(("relflow.", "relflow_plugins."))
    ]
    return "\n".join(lines[-_FRAMES_SHOWN:])


def _printable(text: str) -> str:
    return text.encode("utf-8", "replace").decode()
