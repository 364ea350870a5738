"""Holds a fitted pf against a count of failures, which knows nothing of moments and is not misled by g's shape."""

import math
from dataclasses import dataclass

import numpy as np

from relflow import Array, Task

from ..sampling.estimate import binomial
from ..stencil import Field
from .sources import PROBES, Evidence

#: The factor by which a fit may miss the count.
TOLERANCE = 1.25
#: Rarer events than this hardly touch the first four moments, and too few of them fall in a count.
RAREST = 1e-3
_FAILURES_WANTED = 400
_MOST_POINTS = 2**18
_BATCH_POINTS, _BATCH_NUMBERS = 2**12, 2**19
#: How far the outer probes stand from a typical point: about as far as the rarest event that is vouched for.
_OUTWARD = 3.0
_OTHER_METHODS = "Use `auto` or a sampler."


@dataclass(frozen=True)
class Verdict:
    doubts: tuple[str, ...] = ()
    #: The values of g, or of its approximation, that were counted.
    values: Array | None = None
    interval: tuple[float, float] | None = None


def extrapolation(pf: float, rarest: float) -> tuple[str, ...]:
    if min(pf, 1 - pf) >= rarest:
        return ()
    return (
        f"This extrapolates: four moments say little about a tail with a probability below {rarest:g}, "
        "and the answer may be off by orders of magnitude. Use `form`, `auto` or a sampler.",
    )


def against_sample(pf: float, values: Array) -> Verdict:
    """The binomial interval holds whatever the fit, so the fit is believed only if it is near all of it."""
    failed = int(np.count_nonzero(values <= 0))
    count = binomial(failed, 0, len(values))
    seen = (
        f"{failed:,} of the {len(values):,} samples failed, which puts pf between {count.low:.3g} and {count.high:.3g}"
    )
    doubts: tuple[str, ...] = ()
    if not min(count.low, count.pf / TOLERANCE) <= pf <= max(count.high, count.pf * TOLERANCE):
        doubts = (f"{seen}: four moments do not describe this g. {_OTHER_METHODS}",)
    elif not count.high / 2 <= pf <= count.low * 2:
        doubts = (f"{seen}: too wide to support the fit, which extrapolates. Raise `samples`, or use `auto`.",)
    return Verdict(doubts, values, (min(count.low, pf), max(count.high, pf)))


def against_witness(task: Task, pf: float, evidence: Evidence, witness: Field) -> Verdict:
    if doubts := extrapolation(pf, RAREST):
        return Verdict(doubts)
    values, borderline = _count(task, witness, min(math.ceil(_FAILURES_WANTED / min(pf, 1 - pf)), _MOST_POINTS))
    if not evidence.exact and (doubts := _misfit(task, witness, values, borderline)):
        return Verdict(doubts)
    counted = float(np.mean(~(values > 0)))
    if not pf / TOLERANCE <= counted <= pf * TOLERANCE:
        what = "g" if evidence.exact else "the approximation of g"
        doubts = (
            f"Counting failures of {what} at {len(values):,} random points gives pf = {counted:.3g}. The moments are "
            f"inexact, or four are too few for this g, as with kinks or several failure modes. {_OTHER_METHODS}",
        )
    return Verdict(doubts, values)


def _count(task: Task, witness: Field, count: int) -> tuple[Array, Array]:
    """The witness at random points, and those few of the points at which it is nearest to zero."""
    rng, size = task.rng(1), max(min(_BATCH_POINTS, _BATCH_NUMBERS // task.dimension), 1)
    batches, nearest, gaps = [], np.empty((0, task.dimension)), np.empty(0)
    for done in range(0, count, size):
        u = rng.standard_normal((min(size, count - done), task.dimension))
        batches.append(witness(u))
        gaps = np.concatenate([gaps, np.abs(batches[-1])])
        kept = np.argsort(gaps)[: PROBES // 2]
        nearest, gaps = np.concatenate([nearest, u])[kept], gaps[kept]
    return np.concatenate(batches), nearest


def _misfit(task: Task, witness: Field, values: Array, borderline: Array) -> tuple[str, ...]:
    """Runs the model where its approximation is about to fail, and far out in other directions."""
    if task.calls_left is not None and task.calls_left < PROBES:
        return (f"No calls were left to test the moments against the model. Raise max_calls by {PROBES}.",)
    typical, outward = task.rng(2).standard_normal((2, *borderline.shape))
    u = np.concatenate([borderline, typical + _OUTWARD * outward / np.linalg.norm(outward, axis=1, keepdims=True)])
    expected = witness(u)
    errors, slack = np.abs(task.g(u) - expected), _slack(values)
    near, far = np.split(errors / (slack + np.abs(expected) / 3), 2)
    if near.mean() <= 1 and far.max() <= 1:
        return ()
    return (
        f"At {PROBES} further points the model differs from the smooth function that gave the moments, by up to "
        f"{errors.max():.3g}. g has kinks, several failure modes or strong interactions. {_OTHER_METHODS}",
    )


def _slack(values: Array) -> float:
    """The shift of g that would change pf by the tolerated factor."""
    failed = float(np.mean(values <= 0))
    shift = (TOLERANCE - 1) * max(min(failed, 1 - failed), RAREST / 2)
    low, high = np.quantile(values, np.clip([failed - shift, failed + shift], 0, 1))
    return max(float(high - low) / 2, np.finfo(float).tiny ** 0.5)
