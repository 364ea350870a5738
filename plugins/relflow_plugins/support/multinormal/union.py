"""The probability that any of some cut sets of planes fails, and the part that each has in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from relflow import Array

from .bivariate import both_fail
from .intersection import Probability, all_fail
from .wedge import Wedge

_NEGLIGIBLE = 1e-9
_MOST_EXPANDED = 5
_MOST_CHAINED = 40
#: Narrow bounds take the pairs among this many of the likeliest cut sets; more if each is a single plane.
_MOST_PAIRED, _MOST_PAIRED_PLANES = 20, 200
_SAMPLES = 200_000
_CHUNK = 2000


def any_fails(alphas: Array, betas: Array) -> Probability:
    """P(``alphas @ u >= betas`` in at least one row)."""
    return Union(alphas, betas).probability


class Union:
    """``cuts`` are sets of rows that fail together; by default each row stands alone, as in a series system."""

    def __init__(self, alphas: Array, betas: Array, cuts: Sequence[Sequence[int]] | None = None) -> None:
        # The planes span at most as many dimensions as there are planes.
        self._alphas = np.linalg.qr(alphas.T).R.T if alphas.shape[1] > len(alphas) else alphas
        self._betas = betas
        self._cuts = [[row] for row in range(len(betas))] if cuts is None else [sorted(cut) for cut in cuts]
        self._known: dict[frozenset[int], Probability] = {}
        rtol = 1e-6 if len(self._cuts) <= _MOST_EXPANDED else 1e-3
        #: The probability of each cut set.
        self.each = np.array([self._joint([index], rtol).value for index in range(len(self._cuts))])
        order = np.argsort(-self.each, kind="stable")
        self._ranked: list[int] = order[self.each[order] > _NEGLIGIBLE * self.each.max()].tolist()
        self._single = all(len(cut) == 1 for cut in self._cuts)

    @cached_property
    def probability(self) -> Probability:
        chained = self._single and _MOST_EXPANDED < len(self._ranked) <= _MOST_CHAINED
        value, error = self._chained() if chained else (float(self._split.parts.sum()), self._split.error)
        low, high = self.wide_bounds
        return Probability(min(max(value, low), high), error)

    @property
    def shares(self) -> Array:
        """Each cut set's share of the probability. Where several fail at once, they share it equally."""
        return self._split.parts / (self._split.parts.sum() or 1)

    @property
    def wide_bounds(self) -> tuple[float, float]:
        """Bounds that hold whatever the dependence between the cut sets."""
        return float(self.each.max()), min(float(self.each.sum()), 1.0)

    @cached_property
    def narrow_bounds(self) -> tuple[float, float]:
        """Ditlevsen's bounds, from the joint failure of pairs, with the likeliest cut set first."""
        paired = self._ranked[: _MOST_PAIRED_PLANES if self._single else _MOST_PAIRED]
        low, high = 0.0, float(self.each.sum())
        for place, index in enumerate(paired):
            overlaps = self._overlaps(index, paired[:place])
            low += max(float(self.each[index] - overlaps.sum()), 0)
            high -= float(overlaps.max(initial=0))
        return min(low, 1.0), min(max(high, low), 1.0)

    def _overlaps(self, index: int, others: list[int]) -> Array:
        if not self._single:
            return np.array([self._joint([index, other], 1e-3).value for other in others])
        row, rows = self._cuts[index][0], [self._cuts[other][0] for other in others]
        return both_fail(self._betas[row], self._betas[rows], self._alphas[rows] @ self._alphas[row])

    def _joint(self, indices: Sequence[int], rtol: float, atol: float = 0.0) -> Probability:
        rows = frozenset(row for index in indices for row in self._cuts[index])
        if rows not in self._known:
            self._known[rows] = all_fail(self._alphas[sorted(rows)], self._betas[sorted(rows)], rtol, atol)
        return self._known[rows]

    def _chained(self) -> Probability:
        """The sum over the planes of the probability that this one fails and no likelier one does."""
        rows, terms = [self._cuts[index][0] for index in self._ranked], []
        for count in range(1, len(rows) + 1):
            signs = np.append(-np.ones(count - 1), 1)
            alphas, betas = signs[:, None] * self._alphas[rows[:count]], signs * self._betas[rows[:count]]
            terms.append(all_fail(alphas, betas, 1e-3, 1e-4 * self.each.max()))
        return Probability(sum(term.value for term in terms), sum(term.error for term in terms))

    @cached_property
    def _split(self) -> "_Split":
        split = _Split(np.zeros(len(self._cuts)))
        if len(self._ranked) > _MOST_EXPANDED:
            self._sample_into(split)
            return split
        for group, term in self._expansion([], self._ranked):
            split.parts[group] += (-1) ** (len(group) + 1) * term.value / len(group)
            split.error += term.error
        split.parts = np.maximum(split.parts, 0)
        return split

    def _expansion(self, group: list[int], others: list[int]) -> Iterator[tuple[list[int], Probability]]:
        """The terms of inclusion and exclusion that are large enough to matter."""
        for place, index in enumerate(others):
            term = self._joint([*group, index], 1e-6, 1e-5 * self.each.max())
            yield [*group, index], term
            if term.value > _NEGLIGIBLE * self.each.max():
                yield from self._expansion([*group, index], others[place + 1 :])

    def _sample_into(self, split: "_Split") -> None:
        """Draw within each cut set and divide by the number that fail there, after Owen, Maximov and Chertkov."""
        rng, spreads = np.random.default_rng(0), []
        members = _membership([self._cuts[index] for index in self._ranked], len(self._betas))
        total = min(_SAMPLES, max(20_000, 2 * 10**7 // max(members.shape)))
        for index in self._ranked:
            count = max(16, round(total * self.each[index] / self.each.sum()))
            wedge = Wedge(self._alphas[self._cuts[index]], self._betas[self._cuts[index]])
            sizes = [min(_CHUNK, count - start) for start in range(0, count, _CHUNK)]
            weights, portions = np.hstack([self._portions(wedge, members, rng, size) for size in sizes])
            weights = weights / weights.sum() if weights.any() else np.full(count, 1 / count)
            split.parts[index] = self.each[index] * (mean := weights @ portions)
            spreads.append(self.each[index] / self.each.max() * np.linalg.norm(weights * (portions - mean)))
            split.error += self._joint([index], 1e-3).error * mean
        split.error += 3 * float(self.each.max() * np.linalg.norm(spreads))

    def _portions(self, wedge: Wedge, members: Array, rng: np.random.Generator, count: int) -> Array:
        u, weights = wedge.sample(rng, count)
        standing = members @ (self._alphas @ u.T < self._betas[:, None]).astype(np.float32)
        return np.array([weights, 1 / np.maximum((standing == 0).sum(axis=0), 1)])


@dataclass
class _Split:
    parts: Array
    error: float = 0.0


def _membership(cuts: list[list[int]], planes: int) -> Array:
    """A sparse matrix with a row for each cut set, and a one for each of its planes."""
    starts = np.cumsum([0, *map(len, cuts)])
    return scipy.sparse.csr_array((np.ones(starts[-1], np.float32), np.concatenate(cuts), starts), (len(cuts), planes))
