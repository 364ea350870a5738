"""Looks for failure modes of which the runs so far show no sign.

Such a mode is pictured as a half-space a little beyond the radius β, facing any way. A safe run inside it rules it
out, so each probe goes where it would rule out the most.
"""

from functools import cached_property

import numpy as np
import scipy

from relflow import Array

from .belief import Belief
from .geometry import distances, unit
from .runs import Runs

#: Probes are fitted to the first few open directions. With fewer in all, they would seem to cover more than they do.
_DIRECTIONS, _FITTED = 4000, 600
_FARTHEST = 8.0
_LEAST_REACH = 1.3
#: An island of failure is taken to show in g this far from its centre.
_ISLAND = 0.9
_MOST_FOR_GAPS = 3
#: No variable is left with a stretch of this much probability in which the model was never run.
_WIDEST_GAP = 0.15


class Explorer:
    """Each ``distance`` is that of the pictured mode from the origin."""

    def __init__(self, belief: Belief, runs: Runs, rng: np.random.Generator) -> None:
        self._belief, self._runs = belief, runs
        self._directions = _likely_directions(runs.u.shape[1], rng)
        radii = rng.random((_FITTED, 1)) ** (1 / runs.u.shape[1])
        self._ball = unit(rng.standard_normal((_FITTED, runs.u.shape[1]))) * radii

    def unexplored(self, distance: float) -> float:
        """The share of directions in which a mode could still hide."""
        return len(self._open(distance)) / _DIRECTIONS

    def probes(self, distance: float, count: int) -> Array:
        """Up to ``count`` points that should be safe, and are not if a mode hides there."""
        directions = self._open(distance)[:_FITTED]
        candidates = _candidates(directions, distance)
        candidates = candidates[self._belief.margin(candidates) > 0]
        return candidates[_best_cover(candidates @ directions.T >= distance, count)]

    def fillers(self, distance: float, count: int) -> Array:
        """Up to ``count`` nearer points that should be safe, for failure that is curved and so misses far probes.

        First comes each variable far out on its own. Then, with very few variables, the widest gaps between runs.
        """
        dimension = self._runs.u.shape[1]
        if len(u := self._unvisited(self._axes * (distance + 0.2))[:count]):
            self._axes = self._axes[(self._axes @ u.T).max(axis=1) <= 0]
            # The other variables may as well do the work of ``traverse`` meanwhile.
            return np.where(u == 0, np.nan_to_num(_gaps(self._runs.u)), u)
        u = self._unvisited(self._ball * distance)
        if dimension > _MOST_FOR_GAPS or len(u) < _FITTED / 20:
            return u[:0]
        return u[_best_cover(distances(u, u) <= _ISLAND, count)]

    def traverse(self) -> Array:
        """A point, or none, that takes each variable into the widest stretch of its probability that no run has met.

        Runs gather in the tails, yet a bad wind direction or a resonance lies in the middle of a variable's range.
        Variables with no such stretch stay at the likeliest failure met.
        """
        gaps = _gaps(self._runs.u)
        if np.isnan(gaps).all():
            return self._runs.u[:0]
        return np.where(np.isnan(gaps), self._runs.likeliest_failure(), gaps)[None]

    @cached_property
    def _axes(self) -> Array:
        """Those not yet tried. Built on first use, as it grows with n² and only problems of few variables need it."""
        axes = np.eye(self._runs.u.shape[1])
        return np.vstack([axes, -axes])

    def _unvisited(self, u: Array) -> Array:
        return u[(self._belief.margin(u) > 0) & (distances(u, self._runs.u).min(axis=1) > _ISLAND)]

    def _open(self, distance: float) -> Array:
        reach = (self._runs.u[self._runs.g > 0] @ self._directions.T).max(axis=0, initial=-np.inf)
        directions = self._directions.compress(reach < distance, axis=0)
        return directions[self._belief.margin(directions * distance * 1.05) > 0] if len(directions) else directions


def distance_of(probability: float) -> float:
    """How far from the origin a half-space of this probability begins."""
    return float(np.clip(-scipy.special.ndtri(min(probability, 0.5)), 1, _FARTHEST))


def _gaps(u: Array) -> Array:
    """For each variable, a value within the widest stretch that these runs leave; NaN if none is too wide."""
    shares = np.sort(np.pad(scipy.special.ndtr(u), ((1, 1), (0, 0)), constant_values=(0, 1)), axis=0)
    gaps, columns = np.diff(shares, axis=0), np.arange(u.shape[1])
    widest = gaps.argmax(axis=0)
    starts, widths = shares[widest, columns], gaps[widest, columns]
    # Cutting a gap into equal parts takes the fewest runs. Halving one of three parts would take one more.
    parts = np.maximum(np.ceil(widths / _WIDEST_GAP), 2)
    return np.where(widths > _WIDEST_GAP, scipy.special.ndtri(starts + widths * (parts // 2) / parts), np.nan)


def _best_cover(covers: Array, count: int) -> list[int]:
    """Up to ``count`` rows, each the one that covers the most columns still open."""
    chosen: list[int] = []
    while len(chosen) < count and covers.any():
        chosen.append(covers.sum(axis=1).argmax())
        covers = covers[:, ~covers[chosen[-1]]]
    return chosen


def _likely_directions(dimension: int, rng: np.random.Generator) -> Array:
    """Real failure modes tend to rest on a few variables: here any number from one to all, each scale as likely."""
    counts = np.exp(rng.uniform(0, np.log(dimension + 1), (_DIRECTIONS, 1))) + 0.5
    ranks = rng.permuted(np.tile(np.arange(1, dimension + 1), (_DIRECTIONS, 1)), axis=1)
    return unit(rng.standard_normal(ranks.shape) * np.where(ranks <= counts, 1, 0.05))


def _candidates(directions: Array, distance: float) -> Array:
    # The more variables, the further out a probe must go to cover a fair share of directions.
    radius = distance * max(_LEAST_REACH, np.sqrt(directions.shape[1]))
    # Yet no one variable goes much further than it must, lest the model be asked for something senseless.
    limit = distance + 0.8
    near = directions[:100]
    far = [unit(np.sign(directions[:150])) * radius]
    for _ in range(3):
        # Each turns toward the directions that it only just covers or only just misses.
        marginal = np.exp(-8 * (far[-1] @ directions.T / distance - 1) ** 2)
        far.append(np.clip(unit(far[-1] + distance * unit(marginal @ directions)) * radius, -limit, limit))
    return np.clip(np.vstack([near * distance * 1.05, near * (radius + distance) / 2, *far]), -limit, limit)
