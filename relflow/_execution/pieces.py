"""Runs a vectorized model piece by piece."""

from collections.abc import Callable, Sequence

from .._arrays import Array
from .batch import Keep, Span
from .runs import DOUBLE, Failure, Run
from .stopped import Stopped

#: The points in one call. It is fixed, so that the rounding never depends on --jobs.
_PIECE = 8192

#: Makes calls of the model, and returns the first failure that stops the step, with its number.
Call = Callable[[list[bytes], Keep], tuple[int, Failure] | None]


def run_pieces(call: Call, x: Array, keep: Keep) -> None:
    """A piece that fails is halved until the points to blame stand alone."""
    spans = [(start, min(start + _PIECE, len(x))) for start in range(0, len(x), _PIECE)]
    while spans:
        spans = _run_spans(call, x, spans, keep)


def _run_spans(call: Call, x: Array, spans: Sequence[Span], keep: Keep) -> list[Span]:
    halves: list[Span] = []

    def keep_or_halve(runs: list[Run], first: int, seconds: float) -> None:
        for (start, stop), run in zip(spans[first : first + len(runs)], runs, strict=True):
            if isinstance(run, Failure) and stop - start > 1:
                halves.extend([(start, (start + stop) // 2), ((start + stop) // 2, stop)])
            else:
                keep([run], start, seconds / len(runs))

    pieces = [x[start:stop].T.astype(DOUBLE, copy=False).tobytes() for start, stop in spans]
    if stopper := call(pieces, keep_or_halve):
        start, stop = spans[stopper[0]]
        raise Stopped(stop - 1, x[start:stop], stopper[1])
    return sorted(halves)
