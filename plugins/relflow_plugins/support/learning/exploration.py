"""Looks for failure modes of which the runs so far show no sign.

Such a mode is pictured as a half-space a little beyond the radius β, facing any way. A safe run inside it rules it
out, so each probe goes where it would rule out the most.
"""

import numpy as np
import scipy

from relflow import Array

from .belief import Belief
from .geometry import unit
from .runs import Runs
from .likelihood import T

_DIRECTIONS = 600
#: The pictured mode would add this share to pf.
MODE_SHARE = 0.3


class Explorer:
    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        self._rng = rng
        # Real failure modes tend to depend on a few of the variables, and heavy tails give such directions.
        self._directions = unit(rng.standard_normal((_DIRECTIONS, dimension)) * rng.exponential(size=(_DIRECTIONS, dimension)))
        self.probes = 0

    def unexplored(self, belief: Belief, runs: Runs, pf: float) -> float:
        """The share of directions in which such a mode could still hide."""
        return len(self._open(belief, runs, _distance(pf))) / _DIRECTIONS

    def probe(self, belief: Belief, runs: Runs, pf: float, count: int) -> Array:
        """Up to ``count`` points that should be safe, and are not if a mode hides there."""
        distance = _distance(pf)
        open_ = self._open(belief, runs, distance)
        candidates = self._candidates(open_, distance)
        candidates = candidates[(belief.margin(candidates) > 0) & ~belief.unknown(candidates)]
        rules_out = candidates @ open_.T >= distance
        chosen = []
        while len(chosen) < count and rules_out.any():
            chosen.append(rules_out.sum(axis=1).argmax())
            rules_out = rules_out[:, ~rules_out[chosen[-1]]]
        self.probes += len(chosen)
        return candidates[chosen]

    def _open(self, belief: Belief, runs: Runs, distance: float) -> Array:
        reach = (self._directions @ runs.u[runs.g > 0].T).max(axis=1, initial=-np.inf)
        directions = self._directions[reach < distance]
        return directions[belief.margin(directions * distance * 1.05) > 0]

    def _candidates(self, directions: Array, distance: float) -> Array:
        dimension = directions.shape[1]
        radius = distance * max(1.25, T("pr", 0.85) * np.sqrt(dimension))
        # No variable goes much further than it must, lest the model be asked for something senseless.
        limit = distance + 0.8
        near = directions[:100]
        far = np.vstack([unit(np.sign(directions[:200])), directions[:200]]) * radius
        return np.clip(np.vstack([near * distance * 1.05, (near * (radius + distance) / 2), far]), -limit, limit)


def _distance(pf: float) -> float:
    return float(np.clip(-scipy.special.ndtri(MODE_SHARE * pf), 1, 8))
