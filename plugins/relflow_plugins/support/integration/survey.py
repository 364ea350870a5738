"""A first look at the whole space: which outcome is the rare one, where it is likeliest, and any small islands."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array

from .lines import FAILED, SAFE, outcome

#: Φ(−37) is near the least number that a float can hold.
FARTHEST = 37.0
_RADII = (4.5, 9.0, 18.0, FARTHEST)
_MOST_HUNTS = 12
_HUNTING_STEPS = 40


@dataclass(frozen=True)
class Survey:
    #: SAFE or FAILED: the outcome that holds most of the probability.
    common: int
    #: The likeliest point seen with another outcome, if there was one.
    nearest: Array | None
    #: Points of small regions that fell between the points of the grid.
    islands: Array
    radius: float


def survey(g: Callable[[Array], Array], dimension: int, half: int, hunts: bool) -> Survey:
    """Grids of 2·``half`` + 1 points a side, over ever larger balls, until two outcomes have been seen."""
    common, islands = None, np.empty((0, dimension))
    for radius in _RADII:
        axis = np.linspace(-radius, radius, 2 * half + 1)
        grid = np.stack(np.meshgrid(*[axis] * dimension, indexing="ij"), axis=-1)
        inside = np.linalg.norm(grid, axis=-1) <= radius * (1 + 1e-9)
        u, values = grid[inside], np.full(inside.shape, np.nan)
        values[inside] = g(u)
        if common is None:
            weights = np.bincount(outcome(values[inside]), np.exp(-(u * u).sum(axis=1) / 2), 3)
            common = SAFE if weights[SAFE] >= weights[FAILED] else FAILED
        pits = grid[_pits(values)][: _MOST_HUNTS if hunts else 1] if dimension > 1 else islands
        islands = np.vstack([islands, *(_hunt(g, pit, radius / half, hunts) for pit in _nearest_first(pits))])
        others = np.vstack([u[outcome(values[inside]) == SAFE + FAILED - common], islands])
        if len(others):
            return Survey(common, _nearest_first(others)[0], islands, radius)
    return Survey(SAFE if common is None else common, None, islands, FARTHEST)


def _nearest_first(u: Array) -> Array:
    return u[np.argsort(np.linalg.norm(u, axis=1), kind="stable")]


@np.errstate(invalid="ignore", over="ignore")
def _pits(values: Array) -> tuple[Array, ...]:
    """The grid points where |g| is least among neighbours of the same sign, and rises steeply; central ones first."""
    found = np.zeros(values.shape, dtype=bool)
    for signed in (values, -values):
        known = np.where(np.isnan(signed), -np.inf, signed)
        least, most = (
            scipy.ndimage.minimum_filter(known, 3, mode="constant", cval=-np.inf),
            scipy.ndimage.maximum_filter(known, 3),
        )
        found |= (known == least) & (known > 0) & (most > 1.1 * known)
    cells = np.argwhere(found)
    return tuple(cells[np.argsort(np.linalg.norm(cells - len(values) // 2, axis=1), kind="stable")].T)


def _hunt(g: Callable[[Array], Array], u: Array, spacing: float, patient: bool) -> Array:
    """A pattern search down into a pit. It gives one row if it crosses the surface, and else none."""
    moves = np.array(list(itertools.product((0.0, -1.0, 1.0), repeat=len(u))))
    for _ in range(_HUNTING_STEPS if patient else 4):
        values = g(u + spacing / 2 * moves)
        if (across := outcome(values) != outcome(values[:1])).any():
            return (u + spacing / 2 * moves)[across][:1]
        best = int(np.argmin(np.abs(values)))
        if not np.abs(values).max() > 1.01 * abs(values[best]):
            break
        u, spacing = u + spacing / 2 * moves[best], spacing if best else spacing / 2
    return np.empty((0, len(u)))
