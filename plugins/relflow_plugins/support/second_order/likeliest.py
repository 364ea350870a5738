"""The point of the failure surface where the joint density is largest, and Laplace's integral around it."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, MethodError, Task

from ..design_points import DesignPoint, Surface
from ..design_points.curvature import tangent_axes
from ..first_order.modes import governing
from ..first_order.physical import physical_surface
from ..first_order.scores import equivalent_normals, scores
from ..first_order.steady import Settling

_MOST_ITERATIONS = 100
_DENSITY_STEP = 1e-3
_NO_PEAK = "The joint density has no smooth peak on the surface here, as happens with bounded variables. Use sorm."


@dataclass(frozen=True)
class Likeliest:
    x: Array
    u: Array
    alpha: Array
    #: 1 if the density falls towards failure, and −1 if it falls towards safety.
    side: float
    #: −Φ⁻¹ of the probability on the side towards which it falls.
    index: float


def likeliest(task: Task, start: DesignPoint, order: int) -> Likeliest:
    x = task.transform.to_x(start.u[None])
    density = _Density(task, x[0], equivalent_normals(task.problem, scores(task.problem, x)[0])[1])
    surface = physical_surface(task, density.centre, density.scales, governing(task, start))
    y, gradient = _climb(surface, density)
    height, rise, bend = density.expansion(y)
    multiplier = float(rise @ gradient / (gradient @ gradient))
    stiffness = -bend + (multiplier * surface.hessian(y) if order == 2 else 0)
    log_mass = height + _log_breadth(stiffness, gradient) - math.log(max(float(np.linalg.norm(rise)), 1e-300))
    if not log_mass < 0:
        raise MethodError("The surface passes so near the mode that the formula gives no probability. Use sorm.")
    x = density.centre + density.scales * y
    u = task.transform.to_u(x[None])[0]
    return Likeliest(x, u, start.alpha, math.copysign(1, multiplier), -float(scipy.special.ndtri_exp(log_mass)))


@dataclass(frozen=True)
class _Density:
    """The logarithm of the joint density of y, where x = centre + scales · y."""

    task: Task
    centre: Array
    scales: Array

    def __call__(self, y: Array) -> Array:
        return self.task.transform.log_pdf(self.centre + self.scales * y) + np.log(self.scales).sum()

    @np.errstate(invalid="ignore")
    def expansion(self, y: Array) -> tuple[float, Array, Array]:
        """Its value, gradient and Hessian. They take no model run."""
        moves, height = _DENSITY_STEP * np.eye(len(y)), float(self(y[None])[0])
        ahead, behind = self(y + moves), self(y - moves)
        own = ahead + behind - 2 * height
        bend = np.diag(own)
        for row in range(0 if self.task.transform.independent else len(y)):
            both = self(y + moves[row] + moves[:row]) + self(y - moves[row] - moves[:row]) - 2 * height
            bend[row, :row] = bend[:row, row] = (both - own[row] - own[:row]) / 2
        if not np.isfinite(bend).all():
            raise MethodError(_NO_PEAK)
        return height, (ahead - behind) / (2 * _DENSITY_STEP), bend / _DENSITY_STEP**2


def _climb(surface: Surface, density: _Density) -> tuple[Array, Array]:
    """Newton steps on the Lagrangian. g's share of its Hessian is learnt on the way, by symmetric rank-one updates."""
    y, before = np.zeros(surface.dimension), None
    learnt, settled = np.zeros((len(y), len(y))), Settling(surface)
    for _ in range(_MOST_ITERATIONS):
        g = surface.value(y)
        gradient = surface.gradient(y, g)
        if not 0 < np.linalg.norm(gradient) < math.inf:
            raise MethodError("g is undefined or flat near the design point. Use a sampler.")
        # Over a short move, the change in a model's gradient is mostly noise.
        if before is not None and (surface.task.free or np.linalg.norm(y - before[0]) > 0.05):
            learnt = _updated(learnt, y - before[0], gradient - before[1])
        _, rise, bend = density.expansion(y)
        multiplier = float(rise @ gradient / (gradient @ gradient))
        move = _newton_step(multiplier * learnt - bend, rise, gradient, g)
        if settled(move):
            return y + move, gradient
        before, y = (y, gradient), y + _within_range(density, y, move / max(1, float(np.linalg.norm(move))))
    raise MethodError(_NO_PEAK)


def _newton_step(stiffness: Array, rise: Array, gradient: Array, g: float) -> Array:
    onto, tangents = -g * gradient / (gradient @ gradient), tangent_axes(gradient)
    values, axes = np.linalg.eigh(tangents.T @ stiffness @ tangents)
    axes = tangents @ axes
    return onto + axes @ ((rise - stiffness @ onto) @ axes / np.maximum(np.abs(values), 0.05))


def _updated(hessian: Array, moved: Array, change: Array) -> Array:
    miss = change - hessian @ moved
    if abs(miss @ moved) <= 0.01 * np.linalg.norm(miss) * np.linalg.norm(moved):
        return hessian
    return hessian + np.outer(miss, miss) / (miss @ moved)


def _within_range(density: _Density, y: Array, move: Array) -> Array:
    for share in 0.5 ** np.arange(10):
        if np.isfinite(density((y + share * move)[None])[0]):
            return share * move
    raise MethodError(_NO_PEAK)


def _log_breadth(stiffness: Array, gradient: Array) -> float:
    """The logarithm of the Gaussian integral over the tangent plane."""
    tangents = tangent_axes(gradient)
    values = np.linalg.eigvalsh(tangents.T @ stiffness @ tangents) if np.isfinite(stiffness).all() else np.zeros(1)
    if (values <= 1e-6).any():
        raise MethodError(_NO_PEAK)
    return float(np.log(2 * np.pi / values).sum() / 2)
