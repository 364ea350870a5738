"""Finds where a cheap function is at most zero, however rare that is, and builds a density that covers it."""

from collections.abc import Callable

import numpy as np

from relflow import Array

from ..sampling.densities import squared_lengths
from .density import Density
from .geometry import unit

Score = Callable[[Array], Array]

_KEPT = 0.15
#: Enough to come down to a probability of about 1e-20.
_MOST_LEVELS = 24
_WIDENINGS = (1.0, 1.5, 2.2, 3.2)
_DIFFERENCE, _ITERATIONS, _MOST_POINTS = 0.01, 3, 20


def find_region(score: Score, dimension: int, size: int, rng: np.random.Generator) -> Density | None:
    """A density over every part of ``score ≤ 0`` that either of two searches meets, or None if neither does.

    One follows the score downhill. The other uses its sign alone, and so finds a part that the score gives no hint of.
    """
    found = [points for search in (_descend, _scatter) if len(points := search(score, dimension, size, rng))]
    if not found:
        return None
    weights = np.concatenate([np.full(len(points), 1 / len(points)) for points in found])
    return Density.fitted(np.vstack(found), weights, rng)


def design_points(means: Score, starts: Array) -> Array:
    """For each column of ``means``, where FORM leads from the lowest of ``starts``, if that is at most zero."""
    values, points = means(starts), []
    moves = np.vstack([np.zeros(starts.shape[1]), _DIFFERENCE * np.eye(starts.shape[1])])
    for column in np.flatnonzero((values <= 0).any(axis=0))[:_MOST_POINTS]:
        u = starts[values[:, column].argmin()]
        for _ in range(_ITERATIONS):
            near = means(u + moves)[:, column]
            slope = (near[1:] - near[0]) / _DIFFERENCE
            direction = unit(slope[None])[0]
            u = direction * np.clip(u @ direction - near[0] / max(np.linalg.norm(slope), 1e-100), -8, 0)
        points.append(u)
    return np.reshape(points, (-1, starts.shape[1]))


def _descend(score: Score, dimension: int, size: int, rng: np.random.Generator) -> Array:
    """The levels of subset simulation (Au and Beck 2001), for their last points alone."""
    u = rng.standard_normal((size, dimension))
    values, step = score(u), 0.6
    for _ in range(_MOST_LEVELS):
        level = max(np.partition(values, int(_KEPT * size))[int(_KEPT * size)], 0)
        kept = rng.choice(np.flatnonzero(values <= level), size)
        u, values = u[kept], values[kept]
        step = _move(score, u, values, level, step, 3, rng)
        if level == 0:
            break
    return u[values <= 0]


def _scatter(score: Score, dimension: int, size: int, rng: np.random.Generator) -> Array:
    """Hits among ever wider Gaussians, drawn back to where they are most likely."""
    u = rng.standard_normal((len(_WIDENINGS) * size, dimension)) * np.repeat(_WIDENINGS, size)[:, None]
    values = score(u)
    hits = np.flatnonzero(values <= 0)[:size]
    if not len(hits):
        return u[:0]
    hits = np.resize(hits, size)
    u, values = u[hits], values[hits]
    _move(score, u, values, 0, 0.5, 10, rng)
    # A point that is still far out lies in a part too unlikely to matter.
    radii = squared_lengths(u)
    return u[radii <= np.quantile(radii, 0.1) + 8 + 4 * np.sqrt(2 * dimension)]


def _move(
    score: Score, u: Array, values: Array, level: float, step: float, count: int, rng: np.random.Generator
) -> float:
    """Markov steps, in place, that keep the standard normal law below ``level``. Gives the tuned step."""
    for _ in range(count):
        tried = np.sqrt(1 - step**2) * u + step * rng.standard_normal(u.shape)
        scores = score(tried)
        taken = scores <= level
        u[taken], values[taken] = tried[taken], scores[taken]
        step = float(np.clip(step * np.exp(taken.mean() - 0.4), 0.02, 0.95))
    return step
