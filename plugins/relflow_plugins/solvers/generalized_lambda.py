"""The generalised lambda method of Fan, Dong and Wu (2017)."""

from relflow import Result, Solver, Task

from ..support.moments.lambda_fit import fit_lambdas
from ..support.moments.method import four_moments
from ..support.moments.options import MomentOptions, needs_g


def generalized_lambda(task: Task, options: MomentOptions) -> Result:
    """Four moments: pf from the generalised lambda distribution that has the moments of g."""
    return four_moments(task, options, "A generalised lambda distribution", fit_lambdas)


PLUGIN = Solver(generalized_lambda, MomentOptions, needs_limit_state=needs_g)
