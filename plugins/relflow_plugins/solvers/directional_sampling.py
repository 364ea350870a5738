"""Directional sampling (Bjerager 1988), with some of the directions drawn toward the failure regions."""

import math
from functools import partial

import numpy as np
import scipy

from relflow import Array, Result, Solver, Task

from ..support.sampling.line_run import LineOptions, run_lines
from ..support.sampling.scan import Lines
from ..support.sampling.survey import Survey

#: The share of directions that favour no side, which keeps every weight below its inverse.
_UNIFORM = 0.3


def directional_sampling(task: Task, options: LineOptions) -> Result:
    """Integrates exactly along random rays from the origin, through every root. It excels with few variables."""
    return run_lines(task, options, lambda survey: partial(_draw, survey), "direction")


def _draw(survey: Survey, rng: np.random.Generator, count: int) -> Lines:
    n = survey.directions.shape[1]
    directions, weights = _directions(survey, rng, count)
    inner, outer = (
        math.sqrt(2 * inverse(n / 2, survey.negligible))
        for inverse in (scipy.special.gammaincinv, scipy.special.gammainccinv)
    )
    return Lines(np.zeros((count, n)), directions, np.zeros(count), weights, (inner, outer), partial(_between, n))


def _directions(survey: Survey, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
    """Stretching a normal vector along an axis gives its direction the angular Gaussian density of Tyler (1987)."""
    n = survey.directions.shape[1]
    z = rng.standard_normal((count, n))
    if not 0 < survey.estimate.pf < 0.2:
        return z / np.linalg.norm(z, axis=1, keepdims=True), np.ones(count)
    shares, stretches = survey.shares, np.sqrt(survey.distances**2 + 2)
    region = rng.choice(len(shares), count, p=shares)
    along = np.einsum("ij,ij->i", z, survey.directions[region])
    pushes = np.where(rng.random(count) < _UNIFORM, 0, stretches[region] * np.abs(along) - along)
    z += pushes[:, None] * survey.directions[region]
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    cosines = z @ survey.directions.T
    ratios = np.exp(np.minimum(-n / 2 * np.log1p(-(1 - stretches**-2) * cosines**2), 700)) / stretches
    return z, 1 / (_UNIFORM + (1 - _UNIFORM) * (2 * ratios * (cosines > 0)) @ shares)


def _between(n: int, low: Array, high: Array) -> Array:
    """The chance that the distance from the origin lies in each range, from whichever tail is the smaller."""
    a, b, below, above = low**2 / 2, high**2 / 2, scipy.special.gammainc, scipy.special.gammaincc
    return np.where(low**2 > n, above(n / 2, a) - above(n / 2, b), below(n / 2, b) - below(n / 2, a))


PLUGIN = Solver(directional_sampling, LineOptions, handles_nan=True)
