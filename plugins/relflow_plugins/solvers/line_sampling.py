"""Line sampling (Koutsourelakis, Pradlwarter and Schuëller 2004), with a direction for each failure region."""

import numpy as np
import scipy

from relflow import Array, Result, Solver, Task

from ..support.sampling.line_run import LineOptions, run_lines
from ..support.sampling.scan import Lines
from ..support.sampling.survey import Survey


def line_sampling(task: Task, options: LineOptions) -> Result:
    """Integrates exactly along random lines that point at failure. It excels on a nearly flat surface of any size."""
    return run_lines(task, options, _draw, "line")


def _draw(survey: Survey, rng: np.random.Generator, count: int) -> Lines:
    region = rng.choice(len(survey.shares), count, p=survey.shares / survey.shares.sum())
    directions = survey.directions[region]
    z = rng.standard_normal(directions.shape)
    bases = z - np.einsum("ij,ij->i", z, directions)[:, None] * directions
    reach = -float(scipy.special.ndtri(survey.negligible))
    weights = survey.shares.sum() / survey.shares[region]
    return Lines(bases, directions, _entries(survey, region, bases), weights, (-reach, reach), _between)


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
