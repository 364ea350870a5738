"""One pass of nested quadrature over a ball of standard normal space, along rotated axes."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array

from .lines import FAILED, SAFE, UNKNOWN, Indices, masses
from .panels import integrate
from .survey import FARTHEST, Survey

_MOST_NUMBERS_AT_ONCE = 200_000
_MOST_INNER_INTEGRALS = 200


@dataclass(frozen=True)
class Estimate:
    """Probabilities of the rarer of the two known outcomes, and of the unknown one."""

    rare: float
    unknown: float
    error: float


@dataclass(frozen=True)
class Sweep:
    g: Callable[[Array], Array]
    seen: Survey
    #: Orthonormal rows. The lines run along the last.
    axes: Array
    #: The error allowed, as a share of ``expected``, the probability as known so far.
    tolerance: float
    expected: float
    #: The distance between grid points along a line. Across the lines, nodes lie about as close.
    spacing: float
    degree: int

    @property
    def radius(self) -> float:
        outside = max(self.tolerance * self.expected / 100, 1e-300)
        return min(math.sqrt(scipy.special.chdtri(len(self.axes), outside)), FARTHEST)

    def run(self) -> Estimate:
        _, rare, unknown, error = self._over(np.empty((1, 0)))[0]
        outside = scipy.special.chdtrc(len(self.axes), self.radius**2)
        return Estimate(rare, unknown, error + outside)

    @property
    def _precision(self) -> float:
        return self.tolerance / 10 / (self.radius + 1)

    def _over(self, fixed: Array) -> Array:
        """For each row of leading coordinates, the integral over the remaining ones."""
        last = fixed.shape[1] == len(self.axes) - 1
        size = max(1, int(_MOST_NUMBERS_AT_ONCE * self.spacing / self.radius / 2)) if last else _MOST_INNER_INTEGRALS
        function = self._along_lines if last else self._across_lines
        return np.vstack([function(fixed[start : start + size]) for start in range(0, len(fixed), size)])

    def _reach(self, fixed: Array) -> Array:
        return np.sqrt(np.maximum(self.radius**2 - (fixed**2).sum(axis=1, keepdims=True), 1e-6))

    def _along_lines(self, fixed: Array) -> Array:
        def along(line: Indices, t: Array) -> Array:
            return self.g(np.column_stack([fixed[line], t]) @ self.axes)

        half = math.ceil(self.radius / self.spacing)
        found = masses(along, self._reach(fixed) * (np.arange(-half, half + 1) / half), self._precision)
        order = [SAFE, FAILED] if self.seen.common == SAFE else [FAILED, SAFE]
        return found[:, [*order, UNKNOWN, -1]]

    def _across_lines(self, fixed: Array) -> Array:
        def integrand(owner: Indices, t: Array) -> Array:
            return self._over(np.column_stack([fixed[owner], t]))

        def allowed(totals: Array) -> Array:
            own = totals[:, 1:3].sum(axis=1)
            if not fixed.shape[1]:
                return self.tolerance / 2 * own
            # An inner integral far from the origin has little weight in the outer one.
            weight = np.exp(-np.minimum((fixed**2).sum(axis=1) / 2, 600))
            return self.tolerance / 8 * np.maximum(own, self.expected / weight / self.radius)

        return integrate(integrand, self._edges(fixed), allowed, self.degree)

    def _edges(self, fixed: Array) -> Array:
        """Even panels, cut at each point known to have the rare outcome so that a line passes through it."""
        reach = self._reach(fixed)
        even = reach * np.linspace(-1, 1, math.ceil(2 * self.radius / self.spacing / self.degree) + 1)
        known = np.vstack([self.seen.islands, *([] if self.seen.nearest is None else [self.seen.nearest])])
        cuts = np.clip(known @ self.axes[fixed.shape[1]], -reach, reach)
        return np.sort(np.hstack([even, cuts]), axis=1)


def axes_towards(direction: Array | None, dimension: int, turn: int) -> Array:
    """The last axis points nearly along ``direction``. Each ``turn`` tilts the axes another way.

    The tilt keeps passes independent, and keeps lines from running along a jump that is parallel to a variable's axis.
    """
    matrix = np.random.default_rng(turn).standard_normal((dimension, dimension))
    if direction is not None and direction.any():
        matrix[:, 0] = direction / np.linalg.norm(direction) + 0.15 * matrix[:, 0] / np.linalg.norm(matrix[:, 0])
    return np.linalg.qr(matrix)[0].T[::-1]
