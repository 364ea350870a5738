"""Importance sampling shaped by the curvatures at the design points (Maes, Breitung and Dupuis 1993)."""

import numpy as np

from relflow import MethodError, Result, Solver, Task

from ..support.design_points import DesignPoint, Surface, curvatures
from ..support.sampling.anchors import first_points
from ..support.sampling.densities import Gaussian
from ..support.sampling.goal import Goal, SamplerOptions
from ..support.sampling.stages import StagedSampling

#: The limits of 1 + βκ. It tends to zero where the surface follows a sphere about the origin.
_FLATTEST, _SHARPEST = 0.15, 100.0
#: Failure lies within about 1/β of the surface, but a density that narrow would give wild weights.
_DEPTH = 0.6
_MOST_VARIABLES = 200


def asymptotic_importance_sampling(task: Task, options: SamplerOptions) -> Result:
    """Importance sampling whose density also follows the curvatures at each design point, at n² calls for each."""
    points = first_points(task)
    shapes = _Shapes(Goal.of(task, options))
    sampling = StagedSampling(shapes.goal, points, shapes.at).run()
    summary = f"Importance sampling {sampling.proposal.whereabouts()}, shaped by curvatures at {shapes.curved}."
    return sampling.result(summary).noting(*shapes.remarks)


class _Shapes:
    def __init__(self, goal: Goal) -> None:
        self.goal, self._surface = goal, Surface(goal.task)
        self.curved = 0
        self.remarks: list[str] = []

    def at(self, point: DesignPoint) -> Gaussian:
        n = self._surface.dimension
        if n > _MOST_VARIABLES or (n + 2) ** 2 > self.goal.calls_left / 4:
            return self._unshaped(point, "they would take too many calls")
        if point.corner:
            return self._unshaped(point, "it is a corner")
        try:
            kappas, axes = curvatures(self._surface, point)
        except MethodError:
            return self._unshaped(point, "g is undefined or flat beside it")
        self.curved += 1
        stds = np.clip(1 + point.beta * kappas, _FLATTEST, _SHARPEST) ** -0.5
        mean = point.u + point.alpha / (point.beta + 1)
        return Gaussian(mean, np.vstack([point.alpha, axes.T]), np.append(_DEPTH, stds))

    def _unshaped(self, point: DesignPoint, reason: str) -> Gaussian:
        self.remarks.append(
            f"A design point was used without its curvatures, as {reason}. The estimate stays unbiased."
        )
        return Gaussian.unit(point.u)


PLUGIN = Solver(asymptotic_importance_sampling, SamplerOptions, handles_nan=True)
