"""Finds the likeliest part of a failure region from the sign of g alone, for where g is flat or jumps."""

import math

import numpy as np

from relflow import Array

from ..design_points import DesignPoint, Surface

#: The size of each generation, relative to the first. The last ones decide how well the direction is known.
_GENERATIONS = (1, 1, 1, 1, 1, 1, 2, 4)
_FIRST_PULL = 0.7
_FEWEST_FAILING, _MOST_FAILING = 0.12, 0.35
_RAY = np.linspace(1, 0.5, 11)


def drift_calls(dimension: int) -> int:
    return sum(_GENERATIONS) * _first_size(dimension) + len(_RAY)


def _first_size(dimension: int) -> int:
    return 3 * dimension + 20


def drift(surface: Surface, lead: Array, rng: np.random.Generator) -> DesignPoint | None:
    """A rough design point for the region of the failure ``lead``. None if that region is tiny, or wraps round.

    The centre is pulled toward the origin, and the mean of the failures around it pushes back. What survives
    is the one direction in which it has to lie far out.
    """
    centre, pull = lead, _FIRST_PULL
    for size in _GENERATIONS:
        u = pull * centre + rng.standard_normal((size * _first_size(len(lead)), len(lead)))
        failed = surface.values(u) <= 0
        if np.count_nonzero(failed) >= 3:
            centre = u[failed].mean(axis=0)
        if failed.mean() < _FEWEST_FAILING:
            pull = math.sqrt(pull)
        elif failed.mean() > _MOST_FAILING:
            pull *= 0.85
    inside = np.logical_and.accumulate(surface.values(_RAY[:, None] * centre) <= 0)
    if not inside[0] or inside[-1]:
        return None
    return DesignPoint.at(_RAY[inside][-1] * centre, -centre, corner=True)
