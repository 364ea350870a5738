"""The cross-entropy method with a Gaussian mixture (Kurtz and Song 2013)."""

from relflow import Result, Solver, Task

from ..support.sampling.goal import Goal, SamplerOptions
from ..support.sampling.stages import StagedSampling


def cross_entropy(task: Task, options: SamplerOptions) -> Result:
    """Importance sampling without FORM: it fits a mixture to ever lower levels of g, and can hold several modes."""
    sampling = StagedSampling(Goal.of(task, options)).run()
    return sampling.result(f"Cross-entropy sampling {sampling.proposal.whereabouts()}.")


PLUGIN = Solver(cross_entropy, SamplerOptions, handles_nan=True)
