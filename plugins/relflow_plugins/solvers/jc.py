"""The method of Rackwitz and Fiessler, named after the Joint Committee on Structural Safety."""

import numpy as np

from relflow import Array, MethodError, Result, Solver, Task

from ..support.design_points import DesignPoint, Surface, describe, hand_over
from ..support.design_points.review import review
from ..support.design_points.search import usual_starts
from ..support.first_order import hand
from ..support.first_order.lookout import one_plane_doubts
from ..support.first_order.reference import MATERIAL, disparity
from ..support.first_order.scores import equivalent_normals, from_scores, marginals, scores
from ..support.first_order.steady import Settling, SteadySurface
from ..support.second_order.combine import combined_beta

#: A step that would take a variable farther than this, in normal scores, is shortened.
_LONGEST_STEP = 10.0


def jc(task: Task, options: hand.HandOptions) -> Result:
    """First order in physical space, with normals that match each CDF and density at the current point."""
    surface, tangents = SteadySurface(task), list[hand.Tangent]()
    try:
        point = _iterate(task, surface, options, tangents)
        found = review(surface, point, usual_starts(surface) if options.check else 1, options.check)
        points = [surface.balance.undo(one) for one in found.points] if surface.balance else found.points
    except MethodError as error:
        return Result.failure(str(error), history=hand.history(task, tangents))
    described = describe(task, point)
    details = {key: described[key] for key in ("design_point", "importance")}
    handover = hand_over(task, points, found.search_doubts)
    result = Result(beta=point.beta, details=details | {"history": hand.history(task, tangents)}, handover=handover)
    doubts = [*found.search_doubts, *found.shape_doubts, *_other_points(point, found.points)]
    return result.doubting(*(one_plane_doubts(task, points) if options.check and not doubts else doubts))


def _iterate(task: Task, surface: Surface, options: hand.HandOptions, tangents: list[hand.Tangent]) -> DesignPoint:
    factor = hand.score_factor(task, "jc")
    inverse, correlation = np.linalg.pinv(factor), hand.correlation_of(task, factor)
    x, relaxation, settled = _start(task), hand.Relaxation(), Settling(surface)
    for _ in range(options.max_iterations):
        z = scores(task.problem, x[None])[0]
        means, stds = equivalent_normals(task.problem, z)
        g = surface.value(inverse @ z)
        gradient = surface.gradient(inverse @ z, g)
        tangents.append(tangent := hand.Tangent(x, g, gradient @ inverse / stds, means, stds, correlation))
        if settled(move := (tangent.next_x - x) / stds):
            return _facing_origin(surface, DesignPoint.at(inverse @ (z + move), gradient))
        x = _within_range(task, x, z, relaxation.share(move) * move * stds)
    raise hand.unsettled(options)


def _start(task: Task) -> Array:
    means = np.array([marginal.mean for marginal in marginals(task.problem, "jc")])
    return np.where(np.isfinite(means), means, from_scores(task.problem, np.zeros((1, task.dimension)))[0])


def _within_range(task: Task, x: Array, z: Array, move: Array) -> Array:
    """A normal variable has no bounds, so its step may overshoot those of the real one."""
    for _ in range(60):
        if np.abs(scores(task.problem, (x + move)[None]) - z).max() <= _LONGEST_STEP:
            break
        move = move / 2
    return x + move


def _facing_origin(surface: Surface, point: DesignPoint) -> DesignPoint:
    if abs(point.beta) > 1e-3 and (point.beta > 0) != (surface.at_origin > 0):
        raise MethodError("The iteration settled on the far side of a failure region. Use form or `auto`.")
    return point


def _other_points(point: DesignPoint, points: list[DesignPoint]) -> list[str]:
    betas = [other.beta for other in points]
    together = combined_beta([other.alpha for other in points], list(map(abs, betas)), np.copysign(1, point.beta))
    if disparity(point.beta, together) <= MATERIAL:
        return []
    listed = ", ".join(f"{beta:.3f}" for beta in betas)
    return [f"There are design points at β = {listed}, and this pf counts one alone. Use sorm or `auto`."]


PLUGIN = Solver(jc, hand.HandOptions, handles_nan=True)
