"""Line sampling (Koutsourelakis, Pradlwarter and Schuëller 2004), with a direction for each failure region."""

import numpy as np
import scipy

from relflow import Array, Result, Solver, Task

from ..support.sampling.densities import Mixture, Shell, guarded
from ..support.sampling.failures import effective_count
from ..support.sampling.fitting import fit
from ..support.sampling.line_run import LineOptions, run_lines
from ..support.sampling.scan import Lines
from ..support.sampling.survey import Survey

#: A fitted density must make the survey's failures this much likelier, in logarithms, to be worth its weights.
_LEAST_GAIN = 0.1


def line_sampling(task: Task, options: LineOptions) -> Result:
    """Integrates exactly along random lines that point at failure. It excels on a nearly flat surface of any size."""
    return run_lines(task, options, lambda survey: _Parallels(survey, task.rng(1)).draw, "line")


class _Parallels:
    """For each failure region, lines along its direction that start from the plane across it."""

    def __init__(self, survey: Survey, rng: np.random.Generator) -> None:
        self._survey = survey
        u, weights = survey.failures.points, survey.failures.weights
        cells = np.argmax(u @ survey.directions.T - survey.distances, axis=1)
        self._densities = [
            _base_density(_reflected(u[cells == cell], direction)[:, 1:], weights[cells == cell], rng)
            for cell, direction in enumerate(survey.directions)
        ]

    def draw(self, rng: np.random.Generator, count: int) -> Lines:
        survey = self._survey
        region = rng.choice(len(survey.shares), count, p=survey.shares)
        directions, weights = survey.directions[region], 1 / survey.shares[region]
        bases = np.zeros_like(directions)
        for cell in np.unique(region) if bases.shape[1] > 1 else ():
            rows, density = region == cell, self._densities[cell]
            across = density.draw(rng, np.count_nonzero(rows))
            weights[rows] *= np.exp(-density.log_ratio(across))
            bases[rows] = _reflected(np.pad(across, ((0, 0), (1, 0))), survey.directions[cell])
        reach = -float(scipy.special.ndtri(survey.negligible))
        return Lines(bases, directions, _entries(survey, region, bases), weights, (-reach, reach), _between)


def _base_density(across: Array, weights: Array, rng: np.random.Generator) -> Mixture:
    """Standard normal for a flat surface. Otherwise a few rare lines would carry most of pf, so those are favoured."""
    n = across.shape[1]

    def fitted(rows: slice) -> Mixture:
        return Mixture(n, [(0.3, Shell(n)), *guarded(fit(across[rows], weights[rows], rng), 0.7)])

    even, odd = slice(0, None, 2), slice(1, None, 2)
    if n and min(effective_count(weights[even]), effective_count(weights[odd])) >= 5:
        gain = np.average(fitted(even).log_ratio(across[odd]), weights=weights[odd])
        if gain > _LEAST_GAIN:
            return fitted(slice(None))
    return Mixture(n, [(1.0, Shell(n))])


def _reflected(u: Array, direction: Array) -> Array:
    """Householder's reflection, which swaps the line along ``direction`` with the first axis."""
    normal = direction.copy()
    normal[0] += np.copysign(1.0, direction[0])
    return u - np.outer(u @ normal, normal) * (2 / (normal @ normal))


def _entries(survey: Survey, region: Array, bases: Array) -> Array:
    """Where each line enters its own region's cell: the points that lie deeper behind its plane than behind any other.

    The cells share out the whole space, so overlapping regions are counted once.
    """
    head_starts = bases @ survey.directions.T - survey.distances + survey.distances[region, None]
    gains = np.maximum(1 - (survey.directions @ survey.directions.T)[region], 1e-12)
    head_starts[np.arange(len(region)), region] = -np.inf
    return np.minimum((head_starts / gains).max(axis=1), 37.0)


def _between(low: Array, high: Array) -> Array:
    phi = scipy.special.ndtr
    return np.where(low > 0, phi(-low) - phi(-high), phi(high) - phi(low))


PLUGIN = Solver(line_sampling, LineOptions, handles_nan=True)
