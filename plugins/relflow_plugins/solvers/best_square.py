"""The best square approximation method (Zhang 2009, chapter 5)."""

from functools import partial

from pydantic import Field

from relflow import Result, Solver, Task

from ..support.moments.method import four_moments
from ..support.moments.options import MomentOptions, needs_g
from ..support.moments.squares import fit_squares


class BestSquareOptions(MomentOptions):
    width: float | None = Field(
        None,
        ge=1.5,
        le=40,
        description="Fit a plain quartic on the mean ± this many standard deviations, with no bell-shaped weight.",
    )


def best_square(task: Task, options: BestSquareOptions) -> Result:
    """Four moments: pf from the least-squares polynomial density that has the moments of g."""
    return four_moments(task, options, "A least-squares density", partial(fit_squares, width=options.width))


PLUGIN = Solver(best_square, BestSquareOptions, needs_limit_state=needs_g)
