"""The Hasofer–Lind iteration, with Zhang and Der Kiureghian's merit line search.

From the second step on, a damped BFGS estimate of the curvature bends each step, as in sequential quadratic
programming. That ends the zigzag of the plain iteration on curved surfaces, at no extra calls.
Products use ``dot``, which takes a third of the time of ``@`` on a few variables.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from relflow import Array, MethodError

from .directions import spread_directions
from .inverse_hessian import InverseHessian
from .point import DesignPoint
from .surface import Surface

#: The longest first step. A solver may crash far out, so longer steps must be earned.
_FIRST_REACH = 6.0
_MOST_HALVINGS = 8
_FLAT = 1e7


class Iterate(NamedTuple):
    u: Array
    value: float
    gradient: Array
    #: The gradient's length.
    slope: float


@dataclass
class Walk:
    """The limits of a search, and where it has been."""

    max_iterations: int = 100
    tolerance: float | None = None
    path: list[Iterate] = field(default_factory=list)

    def visit(self, surface: Surface, u: Array, value: float) -> Iterate:
        if len(self.path) >= self.max_iterations:
            raise MethodError(f"The search did not settle in {self.max_iterations} iterations.")
        gradient = surface.gradient(u, value)
        self.path.append(Iterate(u, value, gradient, norm(gradient)))
        return self.path[-1]

    def close_enough(self, surface: Surface) -> float:
        """The distance from the design point that ends the search. The error of β is about its square."""
        if self.tolerance or not surface.thrifty:
            return self.tolerance or 1e-6
        # Differences give the normal's direction only to about the size of their own step.
        return min(max(3e-3, surface.step), 0.05)


def has_slope(at: Iterate) -> bool:
    return 0 < at.slope < math.inf and abs(at.value) < _FLAT * at.slope


def norm(vector: Array) -> float:
    return math.hypot(*vector.tolist())


def hasofer_lind(surface: Surface, here: Iterate, walk: Walk, patience: int) -> DesignPoint | None:
    """The point that the iteration settles on, or None if it stalls or shortens more than ``patience`` steps."""
    inverse, last_move = None, 0.0
    while has_slope(here) and patience >= 0:
        move, multiplier = _step(here, inverse)
        length, tolerance = norm(move), walk.close_enough(surface)
        # Steps shrink at least as fast as they have just done, so this is about what remains after the move.
        remaining = length * min(max(length / last_move, 0.1), 1) if last_move else 10 * length
        short = remaining <= tolerance and (inverse is None or norm(_step(here, None)[0]) <= 30 * tolerance)
        if short and (point := _settle(surface, here, move, tolerance)):
            return point
        share = min(1.0, max(_FIRST_REACH, 3 * last_move) / max(length, 1e-300))
        landing = _line_search(surface, here, move, share, multiplier)
        if landing is None:
            if inverse is None:
                return None
            inverse, patience = None, patience - 1
            continue
        if inverse is None and _on_same_plane(surface, here, *landing):
            return DesignPoint.at(landing[0], here.gradient)
        last_move = norm(landing[0] - here.u)
        patience -= last_move < 0.6 * share * length
        before, here = here, walk.visit(surface, *landing)
        inverse = _updated(inverse, before, here) if has_slope(here) else None
    return None


def _on_same_plane(surface: Surface, before: Iterate, u: Array, value: float) -> bool:
    """Whether g is linear, so that the step was exact. One call in a slanting direction saves a whole gradient."""
    if not surface.thrifty or len(u) < 3 or abs(value) > 1e-7 * before.slope * norm(u - before.u):
        return False
    aside = 0.1 * spread_directions(len(u), 4)[1]
    return abs(surface.value(u + aside) - value - before.gradient @ aside) <= 1e-7 * before.slope


def _step(at: Iterate, inverse: InverseHessian | None) -> tuple[Array, float]:
    """The move to the nearest point of the linearised surface, and its Lagrange multiplier for a unit normal."""
    normal = at.gradient / at.slope
    bent_normal, bent_u = (normal, at.u) if inverse is None else (inverse.dot(normal), inverse.dot(at.u))
    multiplier = _multiplier(at, normal, bent_normal, bent_u)
    return bent_normal * -multiplier - bent_u, multiplier


def _multiplier(at: Iterate, normal: Array, bent_normal: Array, bent_u: Array) -> float:
    return float((at.value / at.slope - normal.dot(bent_u)) / normal.dot(bent_normal))


def _settle(surface: Surface, here: Iterate, move: Array, tolerance: float) -> DesignPoint | None:
    """Take the last short move without a new gradient, and make sure that it ends on the surface."""
    u, slope = here.u + move, here.slope
    if norm(move) > 1e-9:
        offset = surface.value(u) / slope
        if not abs(offset) <= max(tolerance / 5, 3 * surface.blur):
            return None
        u = u - offset * here.gradient / slope
    return DesignPoint.at(u, here.gradient)


def _line_search(
    surface: Surface, here: Iterate, move: Array, share: float, multiplier: float
) -> tuple[Array, float] | None:
    slope = here.slope
    weight = (2 * max(abs(multiplier), norm(here.u)) + 0.1) / slope

    def merit(u: Array, value: float) -> float:
        return float(u.dot(u)) / 2 + weight * abs(value)

    start, descent = merit(here.u, here.value), float(here.u.dot(move)) - weight * abs(here.value)
    slack = weight * slope * surface.blur + 1e-14 * start
    for attempt in range(_MOST_HALVINGS):
        u = here.u + share * move
        value = surface.value(u)
        goal = start + 1e-4 * share * descent + slack
        if merit(u, value) <= goal:
            return u, value
        if attempt == 0 and abs(value) / slope < share * norm(move) / 2:
            # A good step along a curved surface leaves it. Drop back onto it before judging the step.
            back = u - value / slope * here.gradient / slope
            if merit(back, back_value := surface.value(back)) <= goal:
                return back, back_value
        excess = merit(u, value) - start - share * descent
        share *= min(max(-descent * share / (2 * excess), 0.2), 0.5) if 0 < excess < math.inf else 0.5
    return None


def _updated(inverse: InverseHessian | None, before: Iterate, here: Iterate) -> InverseHessian | None:
    """The inverse Hessian of the Lagrangian after one more step."""
    if abs(here.value) > here.slope or abs(before.value) > before.slope * _FIRST_REACH * 10:
        return None  # this far from the surface, the multiplier is a guess
    moved, normal = here.u - before.u, here.gradient / here.slope
    change = moved + _multiplier(here, normal, normal, here.u) * (here.gradient - before.gradient) / here.slope
    inverse = inverse or InverseHessian(len(moved))
    bent = inverse.dot(change)
    stiffness, agreement = change.dot(bent), moved.dot(change)
    if agreement <= 0.05 * moved.dot(moved) or not 0 < stiffness < math.inf:
        return None
    inverse.add(moved, (0.5 * (1 + stiffness / agreement) * moved - bent) / agreement)
    return inverse
