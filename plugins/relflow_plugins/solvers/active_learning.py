"""Active learning of a surrogate for each limit state."""

from relflow import MethodError, Result, Solver, Surrogate, Task

from ..support.learning.answer import LearningOptions, learnt_result


def active_learning(task: Task, options: LearningOptions) -> Result:
    """Runs the model where the surrogate is least sure of failure, until pf is within the tolerance."""
    surrogates = [task.new_surrogate("kriging") for _ in task.problem.system.names]
    if getattr(type(surrogates[0]), "spread", Surrogate.spread) is Surrogate.spread:
        raise MethodError(
            f"active_learning needs a surrogate that gives a spread, and {task.surrogate} does not. "
            "Use kriging, or put this surrogate under `auto` or a sampler."
        )
    return learnt_result(task, surrogates, options.tolerance, options.batch)


PLUGIN = Solver(active_learning, LearningOptions, handles_nan=True, handles_surrogate=True)
