"""The second-order Taylor expansion of g about the means, in the variables' own units."""

import math

import numpy as np

from relflow import Array, Distribution, MethodError, Task

from ..stencil import Field, derivatives

_MOST_VARIABLES = 200
#: In standard deviations. A model's output may be rounded, and second differences magnify that.
_FINE_STEP, _COARSE_STEP = 0.01, 0.2


def expand(task: Task) -> Field:
    """The expansion as a function of standard normal points, at n² + n + 1 calls."""
    if task.dimension > _MOST_VARIABLES:
        raise MethodError(f"An expansion takes {_MOST_VARIABLES} variables at most. Use `moments: sample`.")
    centre, spread = _means(task), _spreads(task)

    def g(offsets: Array) -> Array:
        return task.problem.system.combine(task.components_at(centre + spread * offsets))

    value = float(g(np.zeros((1, task.dimension)))[0])
    gradient, hessian = derivatives(g, value, task.dimension, _FINE_STEP if task.free else _COARSE_STEP)
    if not (np.isfinite(gradient).all() and np.isfinite(hessian).all()):
        raise MethodError("g is undefined or infinite near the means, so it has no expansion there. Use a sampler.")

    def quadratic(u: Array) -> Array:
        offsets = (task.transform.to_x(u) - centre) / spread
        return value + np.einsum("mi,mi->m", offsets, gradient + offsets @ hessian / 2)

    return quadratic


def _means(task: Task) -> Array:
    """The median stands in where a variable is conditional or has no mean."""
    centre = task.transform.to_x(np.zeros((1, task.dimension)))[0]
    for column, name in enumerate(task.problem.names):
        variable = task.problem.variables[name]
        if isinstance(variable, Distribution) and math.isfinite(variable.mean):
            centre[column] = variable.mean
    return centre


def _spreads(task: Task) -> Array:
    axes = np.eye(task.dimension)
    return np.linalg.norm(task.transform.to_x(axes) - task.transform.to_x(-axes), axis=0) / 2
