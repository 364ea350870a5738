"""The ways to the moments of g, each with the evidence by which a fit to them can be judged."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, MethodError, Task

from ..sampling.designs import Sobol
from ..stencil import Field
from .expansion import expand
from .grid import Grid, Plan
from .moments import Moments
from .options import MomentOptions

#: Calls kept back from point estimates, to test an approximation of g against the model.
PROBES = 24
#: Calls, and points along a variable, by what a call costs.
_FREE, _VECTORIZED, _COSTLY = (200_000, 17), (5_000, 9), (300, 7)
#: What a free g needs for its grid and for the count that checks the fit.
_AMPLE_CALLS = 500_000
_COSTLY_SAMPLES, _SAMPLES = 500, 2**14
_BATCH_NUMBERS = 2**20


@dataclass(frozen=True)
class Evidence:
    moments: Moments
    #: How the moments were found, to end a sentence.
    origin: str
    #: The values of g, if the moments are a sample's.
    sample: Array | None = None
    #: A function that is free to call: g itself if ``exact``, else an approximation of it.
    witness: Field | None = None
    exact: bool = False


def gather(task: Task, options: MomentOptions) -> Evidence:
    if options.known:
        return Evidence(options.known, "as given")
    if options.source == "sample":
        return _sample(task, options.samples)
    if options.source == "expansion":
        return _expansion(task)
    return _point_estimates(task, options.points)


def _is_free(task: Task) -> bool:
    return task.free and (task.calls_left is None or task.calls_left >= _AMPLE_CALLS)


def _point_estimates(task: Task, points: int | None) -> Evidence:
    free = _is_free(task)
    allowance, most_points = _FREE if free else _COSTLY if task.costly else _VECTORIZED
    if task.calls_left is not None:
        allowance = min(max(allowance, _VECTORIZED[0]), task.calls_left - PROBES)
    try:
        grid = Grid(task.g, Plan.within(allowance, task.dimension, most_points, points))
    except MethodError:
        if points or not free:
            raise
        # A fine grid reaches far into the tails, where g may be undefined and yet have no weight.
        grid = Grid(task.g, Plan.within(allowance, task.dimension, _COSTLY[1]))
    plan = grid.plan
    together = "" if plan.order == plan.dimension else f", varying {plan.order} at a time"
    origin = f"from point estimates with {plan.points} points along each variable{together}"
    return Evidence(grid.moments(), origin, witness=task.g if free else grid, exact=free)


def _expansion(task: Task) -> Evidence:
    free, quadratic = _is_free(task), expand(task)
    moments = Grid(quadratic, Plan.within(_FREE[0], task.dimension, _FREE[1])).moments()
    origin = "from its second-order expansion about the means"
    return Evidence(moments, origin, witness=task.g if free else quadratic, exact=free)


def _sample(task: Task, samples: int | None) -> Evidence:
    usual = _COSTLY_SAMPLES if task.costly else _SAMPLES
    count = samples or min(usual, task.calls_left or usual)
    if task.calls_left is not None and count > task.calls_left:
        raise MethodError(f"{count:,} samples exceed the {task.calls_left:,} calls allowed. Raise max_calls.")
    design, size = Sobol(task.dimension, task.rng()), max(_BATCH_NUMBERS // task.dimension, 1)
    values = np.concatenate([task.g(design.take(min(size, count - done))) for done in range(0, count, size)])
    if lost := np.count_nonzero(~np.isfinite(values)):
        raise MethodError(
            f"g is undefined or infinite at {lost:,} of {count:,} points, so it has no moments. "
            "Bound the variables, or use a sampler."
        )
    return Evidence(Moments.of(values), f"from a sample of {count:,}", sample=values)
