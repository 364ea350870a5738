"""Point estimates: Gauss–Hermite rules in standard normal space, over all variables or a few at a time.

The points are those of Zhao and Ono (2000) and the reduction is that of Xu and Rahman (2004). It is applied to
cumulants rather than to raw moments, which makes it exact for a sum of independent terms.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import hermite_e

from relflow import Array, MethodError

from ..stencil import Field
from .moments import Moments, cumulants, unit_of

_FEWEST_USEFUL_POINTS = 5
_MOST_NUMBERS = 10**7
_BATCH_NUMBERS = 2**20


@dataclass(frozen=True)
class Plan:
    """``points`` along each of ``dimension`` variables, of which ``order`` vary at a time."""

    dimension: int
    order: int
    points: int

    @classmethod
    def within(cls, allowance: int, dimension: int, most_points: int, points: int | None = None) -> "Plan":
        """As many variables at a time as the allowance of calls permits, then as many points; else the least plan."""
        allowance = min(allowance, _MOST_NUMBERS // dimension)
        order, count = 1, points or _FEWEST_USEFUL_POINTS
        while order < dimension and cls(dimension, order + 1, count).calls <= allowance:
            order += 1
        while not points and count < most_points and cls(dimension, order, count + 2).calls <= allowance:
            count += 2
        return cls(dimension, order, count)

    @property
    def calls(self) -> int:
        return sum(math.comb(self.dimension, size) * (self.points - 1) ** size for size in range(self.order + 1))

    def factors(self) -> dict[int, int]:
        """How often a cut through each number of variables counts, by inclusion and exclusion."""
        if self.order == self.dimension:
            return {self.order: 1}
        n, order = self.dimension, self.order
        return {size: (-1) ** (order - size) * math.comb(n - size - 1, order - size) for size in range(order + 1)}


class Grid:
    """A function's values on a plan. Called, it interpolates between them."""

    def __init__(self, function: Field, plan: Plan) -> None:
        self.plan = plan
        self._nodes, weights = hermite_e.hermegauss(plan.points)
        self._weights = weights / weights.sum()
        self._cuts = {size: list(itertools.combinations(range(plan.dimension), size)) for size in plan.factors()}
        blocks = [self._positions(cuts) for cuts in self._cuts.values()]
        values = self._evaluate(function, np.concatenate(blocks))
        parts = np.split(values, np.cumsum([len(block) for block in blocks])[:-1])
        self._values = {size: part.reshape(-1, plan.points**size) for size, part in zip(self._cuts, parts, strict=True)}
        self._unit = unit_of(values)

    def moments(self) -> Moments:
        total = np.zeros(4)
        for size, factor in self.plan.factors().items():
            weights = self._weights[self._lattice(size)].prod(axis=1)
            total += factor * cumulants(self._values[size] / self._unit, weights).sum(axis=1)
        return Moments.from_cumulants(total, self._unit)

    def __call__(self, u: Array) -> Array:
        degree = self.plan.points - 1
        lagrange = hermite_e.hermevander(u.T, degree) @ np.linalg.inv(hermite_e.hermevander(self._nodes, degree))
        total = np.zeros(len(u))
        for size, factor in self.plan.factors().items():
            for cut, values in zip(self._cuts[size], self._values[size], strict=True):
                total += factor * _contract(values, [lagrange[variable] for variable in cut])
        return total

    def _lattice(self, size: int) -> Array:
        return np.indices((self.plan.points,) * size).reshape(size, self.plan.points**size).T

    def _positions(self, cuts: list[tuple[int, ...]]) -> Array:
        """For each point of each cut, the node at which every variable stands."""
        size, points = len(cuts[0]), self.plan.points
        block = np.full((len(cuts), points**size, self.plan.dimension), points // 2, dtype=np.int8)
        lattice = self._lattice(size)
        for rows, cut in zip(block, cuts, strict=True):
            rows[:, list(cut)] = lattice
        return block.reshape(-1, self.plan.dimension)

    def _evaluate(self, function: Field, positions: Array) -> Array:
        # Cuts share the points at which they cross, and each is run once.
        keys = positions.view(f"V{self.plan.dimension}").ravel()
        _, first, back = np.unique(keys, return_index=True, return_inverse=True)
        batches = np.array_split(first, math.ceil(len(first) * self.plan.dimension / _BATCH_NUMBERS))
        values = np.concatenate([function(self._nodes[positions[batch]]) for batch in batches])
        if not np.isfinite(values).all():
            raise MethodError(
                f"g is undefined or infinite at some points within {self._nodes[-1]:.1f} standard deviations of the "
                "medians, so it has no moments. Bound the variables, lower `points`, or use a sampler."
            )
        return values[back]


def _contract(values: Array, bases: list[Array]) -> Array:
    if not bases:
        return values
    partial = bases[0] @ values.reshape(bases[0].shape[1], -1)
    for basis in bases[1:]:
        partial = np.einsum("mk,mkr->mr", basis, partial.reshape(*basis.shape, -1))
    return partial[:, 0]
