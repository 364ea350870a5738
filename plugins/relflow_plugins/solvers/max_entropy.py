"""The maximum entropy method (Zhang 2009, chapter 5)."""

from functools import partial

from pydantic import Field

from relflow import Result, Solver, Task

from ..support.moments.entropy import fit_entropy
from ..support.moments.method import four_moments
from ..support.moments.options import MomentOptions, needs_g


class MaxEntropyOptions(MomentOptions):
    width: float | None = Field(
        None,
        ge=2,
        le=40,
        description="The density covers the mean ± this many standard deviations: by default 6, or more for far tails.",
    )


def max_entropy(task: Task, options: MaxEntropyOptions) -> Result:
    """Four moments: pf from the least committal density that has the moments of g, the exponential of a quartic."""
    return four_moments(task, options, "A maximum entropy density", partial(fit_entropy, width=options.width))


PLUGIN = Solver(max_entropy, MaxEntropyOptions, needs_limit_state=needs_g)
