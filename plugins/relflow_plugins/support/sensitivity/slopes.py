"""∂β/∂θ at a design point, after Hohenbichler and Rackwitz (1986).

A parameter acts in two ways. It changes the distribution of the variables, which takes no model run to follow, and
it changes g at given values of the variables, which takes two.
"""

import contextlib
import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from relflow import Array, InputError, MethodError, Problem, Task

from ..design_points import DesignPoint
from ..first_order.modes import governing
from ..first_order.scores import equivalent_normals, from_scores, given_parents, scores
from ..parameters import words
from .values import only_variable, values_of

_FINE = 1e-5
_MODEL_STEP = 1e-2
_COARSEST = 0.1
_SMALL = 1e-3
_LOCATIONS = ("mean", "loc", "lower", "upper", "mode", "lambda1")


class Slopes:
    """With ``hold_normal``, Nataf's ρ₀ is held as a distribution changes; otherwise the stated coefficients are."""

    def __init__(self, task: Task, point: DesignPoint, hold_normal: bool = True) -> None:
        self._task, self._problem, self._point, self._hold_normal = task, task.problem, point, hold_normal
        self._columns = {name: column for column, name in enumerate(task.problem.names)}
        self._x = task.transform.to_x(point.u[None])
        self._z = scores(task.problem, self._x)

    def of_constant(self, name: str) -> float:
        """For a parameter or a constant variable, through all that uses it. NaN if it cannot be varied."""
        value = self._problem.constants[name]
        size = self._problem.uncertain[name].std if name in self._problem.uncertain else abs(value) or 1.0
        size = max(min(size, abs(value) or size), 1e-3 * abs(value))
        shift = self._shift_in_full if not self._hold_normal or name in self._in_dependence else self._shift
        if not value and name not in self._problem.uncertain and self._problem.model is None:
            size = self._size_at_zero(name, shift)
        spread = _derivative(lambda new: shift(self._problem.with_values({name: new})), value, _FINE * size)
        direct = _derivative(lambda new: self._g(self._problem.with_values({name: new})), value, self._step * size)
        return spread + direct / self._slope

    def of_variable(self, name: str) -> dict[str, tuple[float, float]]:
        """The value and ∂β/∂value of each parameter that the variable's distribution lets us vary."""
        parents = getattr(self._problem.variables[name], "parents", ())
        single = only_variable(self._problem, name, {parent: self._x[0, self._columns[parent]] for parent in parents})
        spread = float(np.ptp(given_parents(single, name, self._x).from_normal(np.array([-0.5, 0.5]))))
        found = {}
        for key, value in values_of(single, name).items():
            shift = partial(self._shift_by, single, name, key)
            found[key] = value, _derivative(shift, value, self._step_for(single, name, key, value, spread))
        return {key: pair for key, pair in found.items() if math.isfinite(pair[1])}

    @cached_property
    def per_unit(self) -> Array:
        """The rise in β as each distribution slides up by one unit."""
        stds = equivalent_normals(self._problem, self._z[0])[1]
        if self._task.transform.independent:
            return -self._point.alpha / stds
        moves = 1e-4 * np.eye(self._task.dimension)
        u = self._task.transform.to_u(from_scores(self._problem, self._z + np.vstack([moves, -moves])))
        ahead, behind = (u @ self._point.alpha).reshape(2, -1)
        return (behind - ahead) / 2e-4 / stds

    def _step_for(self, single: Problem, name: str, key: str, value: float, spread: float) -> float:
        """A location may be zero, or vast beside the spread. Other parameters are their own measure."""
        if key in _LOCATIONS:
            return max(_FINE * spread, 1e-11 * abs(value))
        if abs(value) > _SMALL or key in ("std", "scale", "rate"):
            return _FINE * abs(value)
        # A shape near zero needs a longer step than that, which a value that is small by its unit cannot bear.
        with contextlib.suppress(InputError):
            nudged = single.with_values({f"{name}.{key}": value + math.copysign(_FINE * _SMALL, value)})
            if value and abs(self._moved(nudged, name)) > _FINE * spread:
                return _FINE * abs(value)
        return _FINE * _SMALL

    def _size_at_zero(self, name: str, shift: Callable[[Problem], float]) -> float:
        """Zero says nothing of the unit. Find a size whose step stands out from the rounding of what it is added to."""
        level = self._g(self._problem)
        for size in 10.0 ** np.arange(40):
            try:
                moved = self._problem.with_values({name: _FINE * float(size)})
            except InputError:
                break
            if not abs(shift(moved)) + abs(self._g(moved) - level) / self._slope < _FINE**2:
                return float(size)
        return 1.0

    def _shift_by(self, single: Problem, name: str, key: str, value: float) -> float:
        change = {f"{name}.{key}": value}
        if not self._hold_normal and name in self._problem.dependence.correlated and self._default_space:
            return self._shift_in_full(self._problem.with_values(change))
        return float(self.per_unit[self._columns[name]] * self._moved(single.with_values(change), name))

    def _shift(self, problem: Problem) -> float:
        """To first order, the change in β that the marginals of ``problem`` bring under the same copula."""
        return float(self.per_unit @ [self._moved(problem, name) for name in self._problem.names])

    def _shift_in_full(self, problem: Problem) -> float:
        """The same, with the dependence of ``problem`` too."""
        if self._default_space and problem.names == self._problem.names:
            return float((self._task.about(problem).transform.to_u(self._x)[0] - self._point.u) @ self._point.alpha)
        stated = [one.dependence.spec() for one in (problem, self._problem)]
        return self._shift(problem) if repr(stated[0]) == repr(stated[1]) else math.nan

    def _moved(self, problem: Problem, name: str) -> float:
        if name not in problem.declared:
            return math.nan
        column = self._columns[name]
        return float(given_parents(problem, name, self._x).from_normal(self._z[:, column])[0] - self._x[0, column])

    def _g(self, problem: Problem) -> float:
        if problem.names != self._problem.names:
            return math.nan
        return float(self._combine(self._task.about(problem).components_at(self._x))[0])

    @cached_property
    def _in_dependence(self) -> set[str]:
        return (
            words([self._problem.spec["correlation"], self._problem.spec["copula"]])
            & self._problem.constants.keys() - self._problem.uncertain.keys()
        )

    @cached_property
    def _default_space(self) -> bool:
        """Whether the step's transform is the one that an altered problem would get."""
        return bool(np.allclose(self._task.about(self._problem).transform.to_u(self._x), self._point.u, 0, 1e-7))

    @cached_property
    def _combine(self) -> Callable[[Array], Array]:
        return governing(self._task, self._point) or self._problem.system.combine

    @cached_property
    def _slope(self) -> float:
        """|∇g| afresh and by a central difference: that of the search is one-sided, and taken a step short."""
        step = 1e-4 if self._task.free else 0.1
        ahead, behind = self._combine(self._task.components(self._point.u + np.outer([step, -step], self._point.alpha)))
        if not 0 < behind - ahead < math.inf:
            raise MethodError("g has no usable slope at the design point.")
        return float(behind - ahead) / (2 * step)

    @cached_property
    def _step(self) -> float:
        """The relative step of a parameter of g, long enough to stand out from the model's rounding."""
        if self._problem.model is None:
            return _FINE
        slope = self._slope  # its runs come first, as the rounding is measured near the latest ones
        blur = abs(float(self._combine(self._task.noise()[None])[0])) / slope
        return min(max(_MODEL_STEP, blur ** (1 / 3) / 4), _COARSEST)


def _derivative(function: Callable[[float], float], at: float, step: float) -> float:
    """A central difference, or a one-sided one at the edge of the valid values. NaN if neither exists."""

    def tried(value: float) -> float:
        try:
            return function(value)
        except InputError:
            return math.nan

    ahead, behind = tried(at + step), tried(at - step)
    if math.isfinite(ahead - behind):
        return (ahead - behind) / (2 * step)
    return (ahead - tried(at)) / step if math.isfinite(ahead) else (tried(at) - behind) / step
