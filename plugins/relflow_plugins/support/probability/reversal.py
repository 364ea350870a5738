"""Puts a conditional variable before its parent, by Bayes' rule and quadrature over the parent."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import legendre

from relflow import Array, Distribution, MethodError

from .joint import Link
from .roots import solve_increasing
from .tails import log_phi, normal_of

#: The parent's scores are integrated this far, which is enough for points up to _RADIUS from the origin.
_REACH, _RADIUS = 14.0, 12.0
_NODES, _WEIGHTS = legendre.leggauss(10)
#: From a panel's values at the nodes to the Legendre series of their integral from its left edge.
_ANTIDERIVATIVE = legendre.legint(np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1)), lbnd=-1)
_PANELS = (28, 56, 112, 224, 448)
_PROBES = np.array([(first, second) for first in (-4.1, -1.3, 0.2, 2.2, 4.3) for second in (-3.2, 0.3, 3.4)])
_AGREED = 1e-5
_VALUES_AT_ONCE = 2**17


class Reversal(Link):
    """Its u are the child's own score and the parent's given the child; its scores are those of the study's order."""

    adds_dependence = False

    def __init__(self, names: tuple[str, str], child: Any, parent: Distribution, panels: int) -> None:
        self.names, self._child, self._parent, self._panels = names, child, parent, panels
        self._half = _REACH / panels
        v = (np.linspace(self._half - _REACH, _REACH - self._half, panels)[:, None] + self._half * _NODES).reshape(
            -1, 1
        )
        self._at_nodes, self._prior = self._given(v), np.exp(log_phi(v))
        self._weights = np.tile(_WEIGHTS * self._half, panels)
        # A parameter may well be invalid where the parent has no probability to speak of.
        self._remote = np.abs(v) > 7.5
        self._ends = [
            pick(self._at_nodes.from_normal(v * 0 + end)) for pick, end in ((np.nanmin, -np.inf), (np.nanmax, np.inf))
        ]

    def to_scores(self, u: Array) -> Array:
        return self._in_batches(self._to_scores, u)

    def to_u(self, scores: Array) -> Array:
        return self._in_batches(self._to_u, scores)

    @np.errstate(all="ignore")
    def _in_batches(self, convert: Callable[[Array, Array], tuple[Array, Array]], points: Array) -> Array:
        result, size = np.full(points.shape, np.nan), max(1, _VALUES_AT_ONCE // len(self._weights))
        rows = np.flatnonzero(np.hypot(*points.T) <= _RADIUS)
        for start in range(0, len(rows), size):
            batch = rows[start : start + size]
            result[batch] = np.column_stack(convert(*points[batch].T))
        return result

    def _to_scores(self, own: Array, conditioned: Array) -> tuple[Array, Array]:
        x = solve_increasing(lambda x: self._own_score(x) - own, *self._ends)
        score_of = self._parent_given(x)
        v = solve_increasing(lambda v: score_of(v) - conditioned, -_REACH, _REACH)
        return self._given(v).to_normal(x), v

    def _to_u(self, score: Array, v: Array) -> tuple[Array, Array]:
        x = self._given(v).from_normal(score)
        return self._own_score(x), self._parent_given(x)(v)

    def _given(self, v: Array) -> Distribution:
        return self._child.given({self.names[1]: self._parent.from_normal(v)})

    def _weighted(self, values: Array) -> Array:
        return np.where(self._remote & np.isnan(values), 0, values) * self._prior

    def _own_score(self, x: Array) -> Array:
        scores = self._at_nodes.to_normal(x)
        return normal_of(*(self._weights @ self._weighted(scipy.special.ndtr(side * scores)) for side in (1, -1)))

    def _parent_given(self, x: Array) -> Callable[[Array], Array]:
        """The conditional score of the parent, as a function of its own score."""
        density = self._weighted(self._at_nodes.pdf(x))
        below, above = self._integral(density), self._integral(density[::-1])

        def score(v: Array) -> Array:
            lower, upper = below(v), above(-v)
            return normal_of(lower / (lower + upper), upper / (lower + upper))

        return score

    def _integral(self, density: Array) -> Callable[[Array], Array]:
        values, points = density.reshape(self._panels, len(_NODES), -1), np.arange(density.shape[1])
        before = np.cumsum(np.vstack([np.zeros(len(points)), _WEIGHTS @ values]), axis=0)

        def up_to(v: Array) -> Array:
            position = (v + _REACH) / (2 * self._half) + np.zeros(len(points))
            panel = np.clip(np.nan_to_num(position), 0, self._panels - 1).astype(int)
            series = _ANTIDERIVATIVE @ values[panel, :, points].T
            return np.maximum(
                before[panel, points] + legendre.legval(2 * (position - panel) - 1, series, tensor=False), 0
            )

        return up_to


@np.errstate(all="ignore")
def reversal(names: tuple[str, str], child: Any, parent: Distribution) -> Reversal:
    """With the coarsest rule that a finer one confirms."""
    coarse = Reversal(names, child, parent, _PANELS[0])
    for panels in _PANELS[1:]:
        fine = Reversal(names, child, parent, panels)
        if np.abs(fine.to_u(_PROBES) - coarse.to_u(_PROBES)).max() < _AGREED:
            return coarse
        coarse = fine
    raise MethodError(
        f"{names[0]} cannot be put before {names[1]} accurately: its distribution changes too sharply with {names[1]}. "
        f"Put {names[1]} first."
    )
