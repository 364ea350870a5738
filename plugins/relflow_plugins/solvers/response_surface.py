"""The iterative response surface of Bucher and Bourgund (1990), in standard normal space."""

import math

import numpy as np
from pydantic import Field

from relflow import Array, MethodError, Options, Result, Solver, Task

from ..support.assisted.quadratic import Quadratic, star
from ..support.assisted.stand_in import StandIn
from ..support.design_points import DesignPoint, Surface, describe, hand_over
from ..support.design_points.review import review

_LEAST_WIDTH = 0.25
#: The longest move of the centre, in standard deviations. It halves whenever the centre turns back.
_FIRST_REACH = 4.0
_MOST_VARIABLES_WITH_CROSS_TERMS = 100


class ResponseSurfaceOptions(Options):
    width: float = Field(
        2.0, gt=0, le=5, description="f: how far the first runs lie from the centre, in standard deviations."
    )
    cross_terms: bool = Field(False, description="Fit products of different variables too, at n(n − 1)/2 more runs.")
    tolerance: float = Field(0.005, gt=0, le=0.5, description="The change in β that ends the iteration.")
    max_iterations: int = Field(20, ge=2, le=1000, description="The most surfaces to fit.")


def response_surface(task: Task, options: ResponseSurfaceOptions) -> Result:
    """First order, on quadratics fitted ever closer to the design point. It needs no gradients, so it bears noise."""
    if options.cross_terms and task.dimension > _MOST_VARIABLES_WITH_CROSS_TERMS:
        raise MethodError(f"cross_terms is for at most {_MOST_VARIABLES_WITH_CROSS_TERMS} variables. Leave it out.")
    iteration = _Iteration(task, options)
    try:
        point = iteration.settle()
    except MethodError as error:
        return Result.failure(f"The response surface did not settle. {error}", history=iteration.history)
    found = review(iteration.surface, point, starts=1, check=True)
    described = describe(task, found.points[0])
    details = {key: described[key] for key in ("design_point", "importance")}
    details |= {"summary": f"β settled after {len(iteration.history)} quadratics.", "history": iteration.history}
    result = Result(
        beta=described["beta"], details=details, handover=hand_over(task, found.points, found.search_doubts)
    )
    return result.doubting(*found.search_doubts, *found.shape_doubts)


class _Iteration:
    def __init__(self, task: Task, options: ResponseSurfaceOptions) -> None:
        self._task, self._options = task, options
        self.surface = Surface(task)
        self.history: list[dict[str, float]] = []
        self._star = star(task.dimension, options.cross_terms)
        self._centre, self._last_move = np.zeros((2, task.dimension))
        self._width, self._reach = options.width, _FIRST_REACH

    def settle(self) -> DesignPoint:
        beta = math.inf
        for number in range(self._options.max_iterations):
            point = self._design_point(self._fit())
            distance = float(np.linalg.norm(point.u - self._centre))
            # Beyond its reach the quadratic means nothing, and the model may not run.
            target = self._centre + (point.u - self._centre) * self._reach / max(distance, self._reach)
            g = self.surface.value(target)
            self.history.append({"iteration": number, "calls": self._task.calls, "beta": point.beta, "g": g})
            off_surface = abs(g) / np.linalg.norm(point.gradient)
            tolerance = self._options.tolerance
            if abs(point.beta - beta) <= tolerance and distance <= self._width and off_surface <= 4 * tolerance:
                return point
            beta = point.beta
            self._move(self._on_surface(target, g) if distance <= self._reach else target)
        raise MethodError(f"β was still changing after {len(self.history)} iterations. Use form or `auto`.")

    def _fit(self) -> list[Quadratic]:
        """One for each limit state. The star is drawn in if part of it lies where g is not finite."""
        for _ in range(3):
            u = self._centre + self._width * self._star
            values = self._task.components(u)
            if np.isfinite(values).all():
                quadratics = [Quadratic() for _ in values.T]
                for quadratic, column in zip(quadratics, values.T, strict=True):
                    quadratic.fit(u, column)
                return quadratics
            self._width /= 3
        raise MethodError("g is undefined, or runs crash, close to its centre. Use `auto`, which allows for that.")

    def _design_point(self, quadratics: list[Quadratic]) -> DesignPoint:
        """That of the quadratics or, if they have none on the right side, that of their tangent planes."""
        start = self._task.problem.by_name(self._task.transform.to_x(self._centre[None])[0])
        step = {"method": "form", "start": start, "starts": 1, "check": False}
        for _ in range(2):
            points = self._task.solve(step, on=StandIn(quadratics)).handover.get("design_points")
            if points and points[0].beta * self.surface.at_origin >= 0:
                return points[0]
            for quadratic in quadratics:
                quadratic.flatten()
        raise MethodError("The fitted surface never reaches zero, so g may be flat or never fail. Use `auto`.")

    def _on_surface(self, u: Array, g: float) -> Array:
        """Where g would be zero if it were linear from the origin to ``u``, but never far from ``u``."""
        if not math.isfinite(g):
            return (u + self._centre) / 2
        drop = self.surface.at_origin - g
        return u * min(max(self.surface.at_origin / drop, 0.5), 1.25) if drop * self.surface.at_origin > 0 else u

    def _move(self, target: Array) -> None:
        move = target - self._centre
        if len(self.history) > 2 and move @ self._last_move < 0:
            self._reach = max(self._reach / 2, _LEAST_WIDTH)
            move /= 2
        self._centre, self._last_move = self._centre + move, move
        self._width = max(self._width / 2, min(self._width, _LEAST_WIDTH))


PLUGIN = Solver(response_surface, ResponseSurfaceOptions, handles_nan=True)
