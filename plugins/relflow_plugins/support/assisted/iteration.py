"""Moves a star of runs along the limit state, until the quadratics through it agree on the design point."""

import math

import numpy as np

from relflow import Array, MethodError, Task

from ..design_points import DesignPoint, Surface
from ..design_points.balance import Balance
from .quadratic import Quadratic, star
from .ray import onto_surface
from .stand_in import StandIn

_LEAST_WIDTH = 0.25
#: The longest move of the centre, in standard deviations. It halves whenever the centre turns back.
_FIRST_REACH = 4.0
#: On a noisy g, β is the mean of at least this many fits, once its standard error is this small.
_LEAST_AVERAGED, _STANDARD_ERROR = 4, 0.015


class _NoisySurface(Surface):
    #: How far noise was seen to shift the surface, in standard deviations.
    jitter = 0.0

    @property
    def blur(self) -> float:
        return max(super().blur, self.jitter)


class Iteration:
    def __init__(self, task: Task, width: float, cross_terms: bool, tolerance: float) -> None:
        self._task, self._tolerance = task, tolerance
        self.balance = Balance(task) if len(task.problem.system.names) > 1 else None
        self.surface = _NoisySurface(task, self.balance)
        self.history: list[dict[str, float]] = []
        #: Each star's points, and the value of each limit state there.
        self.stars: list[tuple[Array, Array]] = []
        #: The standard error of β, if noise made it a mean of several fits.
        self.scatter: float | None = None
        self._star = star(task.dimension, cross_terms)
        self._centre, self._last_move = np.zeros((2, task.dimension))
        self._width, self._least_width, self._reach = width, min(width, _LEAST_WIDTH), _FIRST_REACH
        self._in_noise: list[DesignPoint] = []

    def settle(self, most: int) -> DesignPoint:
        beta = math.inf
        for number in range(most):
            point = self._design_point(self._fit())
            if point is None:
                self._retreat()
                continue
            distance = float(np.linalg.norm(point.u - self._centre))
            # Beyond its reach the quadratic means nothing, and the model may not run.
            target = self._centre + (point.u - self._centre) * self._reach / max(distance, self._reach)
            g, slope = self.surface.value(target), float(np.linalg.norm(point.gradient))
            self.history.append({"iteration": number, "calls": self._task.calls, "beta": point.beta, "g": g})
            if distance <= self._width and math.isfinite(g):
                if max(abs(point.beta - beta), abs(g) / slope / 4) <= self._tolerance and not self._in_noise:
                    return DesignPoint.at(point.u + g / slope * point.alpha, point.gradient, point.corner)
                if mean := self._through_noise(point, g / slope, distance):
                    return mean
            beta = point.beta
            if math.isfinite(g):
                self._move(onto_surface(self.surface, target, g, self._width / 4))
            else:
                self._move((target + self._centre) / 2)
        raise MethodError(f"β was still changing after {most} iterations. Use form or `auto`.")

    def _fit(self) -> list[Quadratic]:
        """One for each limit state. The star is drawn in if part of it lies where g is not finite."""
        for _ in range(3):
            u = self._centre + self._width * self._star
            values = self._task.components(u)
            if np.isfinite(values).all():
                self.stars.append((u, values))
                return [Quadratic(u, column) for column in values.T]
            self._width /= 3
            self._least_width = min(self._least_width, self._width)
        raise MethodError("g is undefined, or runs crash, close to its centre. Use `auto`, which allows for that.")

    def _design_point(self, quadratics: list[Quadratic]) -> DesignPoint | None:
        """That of the quadratics or, if it is out of reach or on the wrong side, that of their tangent planes."""
        start = self._task.problem.by_name(self._task.transform.to_x(self._centre[None])[0])
        step = {"method": "form", "start": start, "starts": 1, "check": False}
        found = []
        for fitted in (quadratics, [quadratic.tangent() for quadratic in quadratics]):
            stand_in = StandIn(fitted)
            points = self._task.solve(step, on=stand_in).handover.get("design_points")
            if points and points[0].beta * self.surface.at_origin >= 0:
                found.append(self._rescaled(points[0], stand_in))
                if np.linalg.norm(points[0].u - self._centre) <= min(self._reach, 4 * self._width):
                    break
        return min(found, key=lambda point: float(np.linalg.norm(point.u - self._centre)), default=None)

    def _rescaled(self, point: DesignPoint, stand_in: StandIn) -> DesignPoint:
        """A system's point, with its gradient on the scale of ``surface``."""
        if self.balance is None:
            return point
        before, behind = self.balance(stand_in(point.u + np.outer([-1e-3, 1e-3], point.alpha)))
        return DesignPoint(point.u, point.beta, point.alpha, (behind - before) / 2e-3 * point.alpha, point.corner)

    def _through_noise(self, point: DesignPoint, miss: float, distance: float) -> DesignPoint | None:
        """A quadratic that misses right beside its centre has met noise: widen the star, and average the fits."""
        if self._width <= 2 * self._least_width and distance <= self._width / 2 and abs(miss) > 0.01:
            self._least_width = max(self._least_width, min(4 * math.sqrt(abs(miss)), 1))
        elif not self._in_noise:
            return None
        self._in_noise.append(DesignPoint.at(point.u + miss * point.alpha, point.gradient))
        betas = [each.beta for each in self._in_noise]
        if len(betas) < _LEAST_AVERAGED:
            return None
        self.surface.jitter = float(np.std(betas, ddof=1))
        self.scatter = self.surface.jitter / math.sqrt(len(betas))
        if self.scatter > max(_STANDARD_ERROR, self._tolerance):
            return None
        gradient = np.mean([each.gradient for each in self._in_noise], axis=0)
        return DesignPoint.at(-np.mean(betas) * gradient / np.linalg.norm(gradient), gradient)

    def _retreat(self) -> None:
        if not self.history:
            raise MethodError("The fitted surface never reaches zero, so g may be flat or never fail. Use `auto`.")
        self._move(self._centre / 2)

    def _move(self, target: Array) -> None:
        move = target - self._centre
        if len(self.history) > 2 and move @ self._last_move < 0:
            self._reach = max(self._reach / 2, self._least_width)
        self._centre, self._last_move = self._centre + move, move
        self._width = max(self._width / 2, self._least_width)
