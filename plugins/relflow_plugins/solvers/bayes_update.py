"""Bayesian updating of model parameters (Lü, Song and Wang 2011, section 1)."""

from relflow import Problem, Result, Solver, Task

from ..support.updating.options import UpdateOptions
from ..support.updating.outcome import as_result
from ..support.updating.setup import Setup
from ..support.updating.update import update


def bayes_update(task: Task, options: UpdateOptions) -> Result:
    """Learns uncertain parameters from tests or failed/survived records. Later steps get the posterior."""
    setup = Setup(task.problem, options)
    done = update(task, setup)
    return as_result(task.problem, done).doubting(*done.doubts).noting(*done.remarks, *setup.passed_over())


def _check(problem: Problem, options: UpdateOptions) -> None:
    Setup(problem, options)


PLUGIN = Solver(
    bayes_update,
    UpdateOptions,
    needs_limit_state=False,
    handles_nan=True,
    changes_problem=True,
    handles_uncertain=True,
    check=_check,
)
