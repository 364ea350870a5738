"""g and its derivatives in standard normal space, with difference steps that suit the model's precision."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from relflow import Array, Task

from .batches import axis_blocks, batches

#: A budget below this is spent as sparingly as on a costly model.
_AMPLE_CALLS = 10_000
_FINE_STEP = 1e-4
#: Until a first slope is known, nothing says how much the model's rounding matters.
_FIRST_STEP = 0.02
_COARSEST_STEP = 0.3
_MOST_AHEAD = 30


class Surface:
    """One function of the limit states, by default the system's value. It remembers what it has seen.

    ``step`` overrides the difference step.
    """

    def __init__(self, task: Task, combine: Callable[[Array], Array] | None = None, step: float | None = None) -> None:
        self.task = task
        self.dimension = task.dimension
        self._free = task.free
        self.thrifty = not self._free or (task.calls_left or _AMPLE_CALLS) < _AMPLE_CALLS
        #: The nearest point seen on each side, by whether it fails.
        self.nearest: dict[bool, Array] = {}
        self.collapsed = False
        self._combine = combine or task.problem.system.combine
        self._step = step
        self._least_step = _FINE_STEP
        self._slope: float | None = None
        self._latest: Array | None = None
        self._origin: float | None = None
        # A small batch of free calls takes no longer than one, so each value brings its gradient's points along.
        ahead = not self.thrifty and self.dimension <= _MOST_AHEAD and not hasattr(task.stand_in, "gradient")
        self._stencil = _cross(self.dimension, self.step) if ahead else None
        self._around: tuple[Array | None, Array] = (None, np.empty(0))

    def values(self, u: Array) -> Array:
        components = self.task.components(u)
        self._latest = components[:1]
        return self._combine(components)

    def value(self, u: Array) -> float:
        if self._stencil is None:
            value = float(self.values(u[None])[0])
        else:
            values = self.values(u + self._stencil)
            value, self._around = float(values[0]), (u, values[1:])
        self.note(u, value)
        return value

    def note(self, u: Array, value: float) -> None:
        """Keep ``u`` if it is the nearest point so far on its side of the surface."""
        self.collapsed |= value == -math.inf
        best = self.nearest.get(value <= 0)
        if not math.isnan(value) and (best is None or u.dot(u) < best.dot(best)):
            self.nearest[value <= 0] = u

    @property
    def at_origin(self) -> float:
        if self._origin is None:
            self._origin = self.value(np.zeros(self.dimension))
        return self._origin

    @property
    def blur(self) -> float:
        """How far the model's rounding can shift the surface, in standard deviations."""
        if self._free or self._latest is None or not self._slope:
            return 0.0
        with np.errstate(invalid="ignore"):
            shift = abs(float((self._combine(self._latest + self.task.noise()) - self._combine(self._latest))[0]))
        return shift / self._slope if math.isfinite(shift) else 0.0

    @property
    def step(self) -> float:
        """The step that balances truncation error against rounding error, for a curvature of order one."""
        if self._step:
            return self._step
        if self._slope is None and not self._free:
            return max(_FIRST_STEP, self._least_step)
        return min(max(self._least_step, 2 * math.sqrt(self.blur)), _COARSEST_STEP)

    def coarsen(self) -> bool:
        """Lengthen the difference step, in case there is noise that the digits do not show. False if it cannot be."""
        if self._step or self._free or self.step >= _COARSEST_STEP / 3:
            return False
        self._least_step = min(30 * self.step, _COARSEST_STEP / 3)
        return True

    def gradient(self, u: Array, value: float | None = None) -> Array:
        """Central differences if calls are free, else forward ones. A side where g is undefined is avoided."""
        gradient = self._analytic("gradient", u)
        if gradient is None:
            gradient = self._differences(u, self.value(u) if value is None else value)
        slope = math.sqrt(gradient.dot(gradient))
        self._slope = slope if 0 < slope < math.inf else self._slope
        return gradient

    def hessian(self, u: Array) -> Array:
        """Second differences, at n² + n + 1 calls."""
        analytic = self._analytic("hessian", u)
        if analytic is not None:
            return analytic
        n = self.dimension
        centre = self.value(u)
        if self._slope is None and not self._free:
            self.gradient(u, centre)
        step = min(max(100 * self._least_step, 3 * self.blur**0.25), 0.5)
        axes = step * np.eye(n)
        bends = self._bends(u, axes, centre)
        hessian = np.diag(bends)
        # Few batches, so that workers stay busy, yet none so large that memory grows with n³.
        rows, columns = np.triu_indices(n, 1)
        for start in range(0, len(rows), size := max(1, 2**20 // n)):
            i, j = rows[start : start + size], columns[start : start + size]
            with np.errstate(invalid="ignore"):
                hessian[i, j] = hessian[j, i] = (self._bends(u, axes[i] + axes[j], centre) - bends[i] - bends[j]) / 2
        return hessian / step**2

    def _bends(self, u: Array, moves: Array, centre: float) -> Array:
        ahead, behind = self.values(u + np.concatenate([moves, -moves])).reshape(2, -1)
        with np.errstate(invalid="ignore"):
            return ahead + behind - 2 * centre

    def _differences(self, u: Array, value: float) -> Array:
        step = self.step
        if self.thrifty:
            ahead, behind = self._along_axes(u, [step]), np.full(self.dimension, np.nan)
            if (undefined := ~np.isfinite(ahead)).any():
                behind[undefined] = self._along_axes(u, [-step], np.flatnonzero(undefined))
        else:
            both = self._around[1] if self._around[0] is u else self._along_axes(u, [step, -step])
            ahead, behind = both[: self.dimension], both[self.dimension :]
            if np.count_nonzero(np.isfinite(both)) == len(both):
                return (ahead - behind) / (2 * step)
        with np.errstate(invalid="ignore"):
            return np.where(np.isfinite(ahead), ahead - value, value - behind) / step

    def _along_axes(self, u: Array, steps: Sequence[float], axes: Array | None = None) -> Array:
        count = len(steps) * (self.dimension if axes is None else len(axes))
        blocks = (u + moves for step in steps for moves in axis_blocks(self.dimension, step, axes))
        return np.concatenate([self.values(batch) for batch in batches(self.task, count, blocks)])

    def _analytic(self, name: str, u: Array) -> Array | None:
        """The stand-in's own derivative, weighted by how each limit state bears on the combined value."""
        derivative = getattr(self.task.stand_in, name, None)
        if derivative is None:
            return None
        components = self.task.components(u[None])
        nudges = 1e-6 * (np.abs(components[0]) + 1e-6 * np.abs(components).max() + 1e-100)
        weights = (self._combine(components + np.diag(nudges)) - self._combine(components)) / nudges
        # At a tie between limit states, raising one alone changes nothing.
        return np.tensordot(weights, derivative(u[None])[0], axes=1) if weights.any() else None


def _cross(dimension: int, step: float) -> Array:
    """The origin, then a step along each axis, then the same steps back."""
    moves = np.zeros((2 * dimension + 1, dimension))
    ahead, behind = moves[1:].reshape(2, -1)
    ahead[:: dimension + 1], behind[:: dimension + 1] = step, -step
    return moves
