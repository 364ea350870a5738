"""The paraboloid at one design point, and how well it follows the real surface."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from relflow import Array, MethodError

from ..design_points import DesignPoint, Surface
from ..design_points.curvature import tangent_axes
from ..design_points.directions import even_sample, scattered_signs
from ..first_order.steady import SteadySurface
from ..probability.tails import hazard
from .formulas import FORMULAS, paraboloid

_MIXED_PAIRS_WHEN_FREE = 256
_SAMPLES_BEYOND_THE_PLANE = 2048
#: Added to both of two counts, so that a few points cannot make their ratio large.
_CHANCE = 10


@dataclass(frozen=True)
class Cap:
    """The region beyond the surface as seen from the origin: the safe one if the origin fails."""

    surface: Surface
    point: DesignPoint
    slope: float
    #: The principal curvatures, along the columns of ``axes``. A positive one makes the failure region smaller.
    kappas: Array
    axes: Array

    @classmethod
    def at(cls, surface: SteadySurface, point: DesignPoint) -> "Cap":
        """Only moves within the tangent plane are run, which takes n² − n + 3 calls."""
        tangents = tangent_axes(point.alpha)
        if not tangents.size:
            return cls(surface, point, 1.0, np.empty(0), tangents)
        slope = -float(surface.slopes(point.u, point.alpha[None])[0])
        bends = surface.bends(point.u, tangents.T)
        if not np.isfinite(bends).all() or not 0 < slope < np.inf:
            raise MethodError("g is undefined or flat beside the design point, so it has no curvature. Use a sampler.")
        kappas, axes = np.linalg.eigh(bends / slope)
        return cls(surface, point, slope, kappas, tangents @ axes)

    @property
    def side(self) -> float:
        return math.copysign(1, self.point.beta + 0.0)

    @property
    def distance(self) -> float:
        return abs(self.point.beta)

    @property
    def bends(self) -> Array:
        """The curvatures, positive where the surface bends away from the origin."""
        return self.side * self.kappas

    def index(self, formula: str) -> float | None:
        """−Φ⁻¹ of the region's probability by a formula, or None if that gives no probability."""
        return self.index_of(FORMULAS[formula](self.distance, self.bends))

    def index_of(self, multiple: float | None) -> float | None:
        if multiple is None or not multiple > 0:
            return None
        log_probability = math.log(multiple) + scipy.special.log_ndtr(-self.distance)
        return -float(scipy.special.ndtri_exp(log_probability)) if log_probability < 0 else None

    @cached_property
    def exact_multiple(self) -> float:
        return paraboloid(self.distance, self.bends)

    def holds(self, u: Array) -> Array:
        """Whether each row lies beyond the paraboloid, or within half a standard deviation of it."""
        return u @ (self.side * self.point.alpha) > self._heights(u @ self.axes) - 0.5

    def misfit(self) -> float:
        """Roughly, the probability beyond the real surface over that beyond the paraboloid.

        g is run on the paraboloid at the three-point Gauss nodes of each principal axis, and between the axes.
        """
        count = len(self.kappas)
        if not count:
            return 1.0
        widths = np.maximum(1 + hazard(self.distance) * self.bends, 0.25) ** -0.5
        few = scattered_signs(count, 0 if count == 1 else 2)
        mixed = few if self.surface.thrifty else even_sample(count, _MIXED_PAIRS_WHEN_FREE)
        moves = np.vstack([math.sqrt(3) * np.eye(count), mixed]) * widths
        ratios = self._tail_ratios(np.vstack([moves, -moves])).reshape(2, -1).mean(axis=0)
        along = math.exp(min(np.log((2 + ratios[:count]) / 3).sum(), 700))
        between = max(float(ratios[count:].mean()), 1e-300) if len(mixed) else 1.0
        return max(along, between, self._excess(), key=lambda ratio: abs(math.log(ratio)))

    def _excess(self) -> float:
        """The same ratio by counting, across the whole plane: a surface may bend away and then come back."""
        if self.surface.thrifty:
            return 1.0
        sample = even_sample(len(self.kappas) + 1, _SAMPLES_BEYOND_THE_PLANE)
        tail = scipy.special.log_ndtr(sample[:, 0]) + scipy.special.log_ndtr(-self.distance)
        heights, moves = -scipy.special.ndtri_exp(tail), sample[:, 1:]
        real = np.count_nonzero(self.side * self._g(heights, moves) <= 0)
        modelled = np.count_nonzero(heights > self._heights(moves))
        return max((real + _CHANCE) / (modelled + _CHANCE), 1.0)

    def _tail_ratios(self, moves: Array) -> Array:
        heights = self._heights(moves)
        values = self._g(heights, moves)
        # An unknown outcome counts as failure.
        gaps = self.side * np.where(np.isnan(values), -np.inf, values) / self.slope
        logs = scipy.special.log_ndtr(-heights - np.clip(gaps, -3, 3)) - scipy.special.log_ndtr(-heights)
        return np.exp(np.minimum(logs, 50))

    def _heights(self, moves: Array) -> Array:
        """How far out the paraboloid lies, after these moves along the principal axes."""
        return self.distance + moves**2 @ self.bends / 2

    def _g(self, heights: Array, moves: Array) -> Array:
        return self.surface.values(np.outer(heights, self.side * self.point.alpha) + moves @ self.axes.T)
