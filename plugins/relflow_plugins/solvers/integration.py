"""The failure probability by deterministic quadrature."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import scipy
from pydantic import Field

from relflow import Array, BudgetSpent, MethodError, Options, Result, Solver, Task

from ..support.integration.lines import SAFE
from ..support.integration.survey import Survey, survey
from ..support.integration.sweep import Estimate, Sweep, axes_towards

# By the number of variables.
_TOLERANCES = {1: 1e-8, 2: 1e-7, 3: 1e-4}
_SURVEY_HALF = {1: 200, 2: 45, 3: 15}
_SPACINGS = {1: 0.002, 2: 0.05, 3: 0.25}
_COSTLY_TOLERANCE = 1e-2
#: Without ``max_calls``, refinement stops here.
_MOST_CALLS, _MOST_COSTLY_CALLS = 60_000_000, {1: 5000, 2: 20_000, 3: 200_000}
_MOST_PASSES = 5
_SAMPLE = "Use `auto` or a sampler."


class IntegrationOptions(Options):
    tolerance: float | None = Field(
        None,
        ge=1e-10,
        le=0.1,
        description="The relative error to aim at: by default 1e-8, 1e-7 and 1e-4 for one, two and three variables, "
        "and 0.01 on a model that is run point by point.",
    )


def integration(task: Task, options: IntegrationOptions) -> Result:
    """Adaptive quadrature over up to three variables, with a bound on its error."""
    if task.dimension not in _TOLERANCES:
        raise MethodError(
            f"integration takes up to three random variables, and this problem has {task.dimension}. "
            f"Fuzzy failure adds one for each limit state. {_SAMPLE}"
        )
    g, sparing = _limited(task), task.costly or (task.calls_left or math.inf) < 30 * 40**task.dimension
    tolerance = options.tolerance or (_COSTLY_TOLERANCE if sparing else _TOLERANCES[task.dimension])
    seen = survey(g, task.dimension, 4 if sparing else _SURVEY_HALF[task.dimension], not sparing)
    rounding, passes = _rounding(task, seen), list[Estimate]()
    try:
        passes.extend(_passes(g, seen, task.dimension, max(tolerance, min(10 * rounding, 0.5)), sparing))
    except BudgetSpent as error:
        if not passes:
            raise MethodError(f"The first pass of the quadrature was not finished. {error} {_SAMPLE}") from error
    return _result(seen, passes, tolerance, rounding)


def _limited(task: Task) -> Callable[[Array], Array]:
    limit = (
        math.inf if task.calls_left is not None else _MOST_COSTLY_CALLS[task.dimension] if task.costly else _MOST_CALLS
    )

    def g(u: Array) -> Array:
        if task.calls + len(u) > limit:
            raise BudgetSpent(f"It took more than {limit:,} calls: set max_calls to allow more.")
        task.progress(task.calls)
        return task.g(u)

    return g


def _passes(g: Callable[[Array], Array], seen: Survey, n: int, goal: float, sparing: bool) -> Iterator[Estimate]:
    """A rough pass, then finer ones along other axes, until two in a row agree and the last is good enough."""
    distance = seen.radius if seen.nearest is None else float(np.linalg.norm(seen.nearest))
    expected, before = float(scipy.special.ndtr(-distance)), None
    spacing = 1.0 if sparing else _SPACINGS[n]
    for turn in range(_MOST_PASSES):
        tolerance = max(goal, (0.1 if sparing else 1e-2) * 1e-3**turn if n == 3 else goal if turn else goal**0.5)
        coarse = (1.5 if sparing else 2.0) * 0.6**turn * max(1, distance / 8)
        axes = axes_towards(seen.nearest, n, turn)
        found = Sweep(g, seen, axes, tolerance, expected, spacing * coarse, 8 if sparing else 12).run()
        yield found
        expected = found.rare + found.unknown
        if before and (not expected or (tolerance == goal and _settled(before, found, 2 * goal * expected))):
            return
        before, expected = found, expected or float(scipy.special.ndtr(-distance))


def _settled(before: Estimate, last: Estimate, allowed: float) -> bool:
    """The gap between the passes goes into the bound, so it must be small too, however rough the earlier one was."""
    return last.error < allowed and abs(before.rare - last.rare) <= min(before.error, allowed) + last.error


def _result(seen: Survey, passes: list[Estimate], tolerance: float, rounding: float) -> Result:
    last, doubts = passes[-1], []
    error = last.error + rounding * last.rare
    if len(passes) == 1:
        doubts.append("The calls ran out before a second pass could confirm the first. Raise max_calls.")
    else:
        # The tip of a region can slip between the grid points unseen, and only passes on other grids reveal it.
        error += 2 * abs(passes[-2].rare - last.rare)
    # An unknown outcome counts as failure.
    rare = min(last.rare + last.unknown if seen.common == SAFE else last.rare, 1.0)
    low, high = last.rare - error, last.rare + last.unknown + error
    pf, beta = (rare, -scipy.special.ndtri(rare)) if seen.common == SAFE else (1 - rare, scipy.special.ndtri(rare))
    if not pf:
        doubts.append(
            "No failure was found, though a region smaller than the grid could be missed. Check the limit state."
        )
    elif error > max(0.05, 2 * tolerance) * pf:
        doubts.append(f"The quadrature did not converge, as g is too rough or the calls ran out. {_SAMPLE}")
    if last.unknown > 0.01 * pf:
        doubts.append(
            f"g is undefined (NaN) with probability {last.unknown:.3g}, which counts as failure. Mend the model."
        )
    interval = (low, high) if seen.common == SAFE else (1 - high, 1 - low)
    return Result(pf=pf, beta=beta, interval=interval, details={"error_bound": error}).doubting(*doubts)


def _rounding(task: Task, seen: Survey) -> float:
    """The relative change in probability if the surface moves by as much as the model's rounding can hide."""
    # Round inputs, as the survey's are, give round outputs in an exact model too. Only irregular ones show rounding.
    shares = np.sqrt([1.01, 0.9, 0.8, 0.7, 0.6, 0])
    if task.free or seen.nearest is None or task.calls_left in range(len(shares)):
        return 0.0
    values = task.components(np.outer(shares, seen.nearest))
    with np.errstate(all="ignore"):
        blurs = task.noise() / np.abs(values[0] - values[-1]) * np.linalg.norm(seen.nearest)
    # A g of a few whole values, such as ±1, is exact although it looks coarsely rounded.
    blur = blurs[blurs < 0.1].max(initial=0)
    return float(blur * (np.linalg.norm(seen.nearest) + 1))


PLUGIN = Solver(integration, IntegrationOptions, handles_nan=True)
