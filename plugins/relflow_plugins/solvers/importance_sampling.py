"""Importance sampling about the design points (Melchers 1989), with a defensive mixture (Hesterberg 1995)."""

from relflow import Result, Solver, Task

from ..support.sampling.anchors import first_points
from ..support.sampling.goal import Goal, SamplerOptions
from ..support.sampling.stages import StagedSampling


def importance_sampling(task: Task, options: SamplerOptions) -> Result:
    """Samples about every known design point, looks all round for failure that they miss, and adapts to it."""
    points = first_points(task)
    sampling = StagedSampling(Goal.of(task, options), points).run()
    return sampling.result(f"Importance sampling {sampling.proposal.whereabouts()}.")


PLUGIN = Solver(importance_sampling, SamplerOptions, handles_nan=True)
