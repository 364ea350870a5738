"""The slope and curvature of a function from one batch of points around the origin."""

from collections.abc import Callable

import numpy as np

from relflow import Array

#: One value for each row of points.
Field = Callable[[Array], Array]


def derivatives(field: Field, centre: float, size: int, step: float, crossed: bool = True) -> tuple[Array, Array]:
    """Central differences, where ``centre`` is the value at the origin. Cross terms are zero unless ``crossed``."""
    axes = np.eye(size)
    first, second = np.triu_indices(size if crossed else 0, 1)
    directions = step * np.vstack([axes, axes[first] + axes[second]])
    ahead, behind = np.split(field(np.vstack([directions, -directions])), 2)
    with np.errstate(invalid="ignore", over="ignore"):
        bends = (ahead + behind - 2 * centre) / step**2
        hessian = np.diag(bends[:size])
        hessian[first, second] = hessian[second, first] = (bends[size:] - bends[first] - bends[second]) / 2
        return (ahead - behind)[:size] / (2 * step), hessian
