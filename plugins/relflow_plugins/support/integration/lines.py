"""The normal probability of each outcome along many lines at once, from every place where the outcome changes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from relflow import Array

SAFE, FAILED, UNKNOWN = range(3)
_MOST_ZOOMS = 30
_MOST_STEPS = 200

Indices = NDArray[np.intp]
#: g at distance ``t`` along each of the lines numbered.
Along = Callable[[Indices, Array], Array]


class Brackets(NamedTuple):
    """``t`` and ``g`` have a row for each bracket, and a column for each of its points from left to right."""

    line: Indices
    t: Array
    g: Array

    def where(self, kept: NDArray[np.bool_]) -> "Brackets":
        return Brackets(*(part[kept] for part in self))


def outcome(g: Array) -> Indices:
    return np.where(np.isnan(g), UNKNOWN, g <= 0)


def masses(along: Along, t: Array, precision: float) -> Array:
    """For each line, the probability of each outcome and then their error. ``t`` holds grids centred on zero."""
    count, size = t.shape
    g = along(np.repeat(np.arange(count), size), t.ravel()).reshape(t.shape)
    found = np.zeros((count, 4))
    brackets = _joined([_changes(Brackets(np.arange(count), t, g)), *_within_dips(along, t, g, precision)])
    while len(brackets.line):
        narrow = _narrowed(along, brackets, precision)
        place = _root(narrow)
        tail = np.copysign(scipy.special.ndtr(-np.abs(place)), place)
        np.add.at(found, (narrow.line, outcome(narrow.g[:, 0])), -tail)
        np.add.at(found, (narrow.line, outcome(narrow.g[:, 1])), tail)
        np.add.at(found[:, 3], narrow.line, np.diff(narrow.t)[:, 0] * np.exp(-place * place / 2) * 0.4)
        # A third outcome may lie between the two at the ends.
        ends = [np.column_stack([new[:, 1], old[:, 1]]) for new, old in zip(narrow[1:], brackets[1:], strict=True)]
        brackets = _changes(Brackets(narrow.line, *ends))
    found[np.arange(count), outcome(g[:, size // 2])] += 1
    return np.maximum(found, 0)


@np.errstate(all="ignore")
def _root(brackets: Brackets) -> Array:
    share = np.nan_to_num(brackets.g[:, 0] / (brackets.g[:, 0] - brackets.g[:, 1]), nan=0.5)
    return brackets.t[:, 0] + share * np.diff(brackets.t)[:, 0]


def _changes(grids: Brackets) -> Brackets:
    states = outcome(grids.g)
    return _windows(grids, states[:, 1:] != states[:, :-1], 2)


def _windows(grids: Brackets, starts: NDArray[np.bool_], width: int) -> Brackets:
    rows, first = np.nonzero(starts)
    cells = rows[:, None], first[:, None] + np.arange(width)
    return Brackets(grids.line[rows], grids.t[cells], grids.g[cells])


def _joined(parts: list[Brackets]) -> Brackets:
    return Brackets(*map(np.concatenate, zip(*parts, strict=True)))


def _within_dips(along: Along, t: Array, g: Array, precision: float) -> list[Brackets]:
    """Zoom in wherever |g| dips so steeply between grid points that it may cross zero and come back."""
    dips, found = _dips(Brackets(np.arange(len(t)), t, g)), []
    for _ in range(_MOST_ZOOMS):
        if not len((dips := dips.where(dips.t[:, 2] - dips.t[:, 0] > precision)).line):
            break
        middles = (dips.t[:, 1:] + dips.t[:, :-1]) / 2
        values = along(np.repeat(dips.line, 2), middles.ravel()).reshape(-1, 2)
        finer = Brackets(dips.line, np.insert(dips.t, [1, 2], middles, 1), np.insert(dips.g, [1, 2], values, 1))
        found.append(_changes(finer))
        dips = _dips(finer)
    return found


@np.errstate(invalid="ignore", over="ignore")
def _dips(grids: Brackets) -> Brackets:
    size, states = np.abs(grids.g), outcome(grids.g)
    left, middle, right = size[:, :-2], size[:, 1:-1], size[:, 2:]
    alike = (states[:, :-2] == states[:, 1:-1]) & (states[:, 2:] == states[:, 1:-1])
    return _windows(grids, alike & (middle < left) & (middle <= right) & (np.maximum(left, right) > 1.25 * middle), 3)


def _narrowed(along: Along, brackets: Brackets, precision: float) -> Brackets:
    """False position in Illinois' form, with bisection wherever that is slow, as it is at a jump."""
    t, g = brackets.t.copy(), brackets.g.copy()
    heights, last_end = np.abs(g), np.full(len(t), -1)
    pace = 4 * (t[:, 1] - t[:, 0])
    # A short bracket may belong to a thin region, whose width must be known just as well.
    goal = np.maximum(precision * np.minimum(pace, 1), 1e-14 * (1 + np.abs(t[:, 0])))
    for step in range(_MOST_STEPS):
        if not len(rows := np.flatnonzero(t[:, 1] - t[:, 0] > goal)):
            break
        low, width = t[rows, 0], t[rows, 1] - t[rows, 0]
        with np.errstate(all="ignore"):
            share = heights[rows, 0] / heights[rows].sum(axis=1)
        # A bracket that falls behind this pace is halved instead.
        usable = np.isfinite(heights[rows]).all(axis=1) & np.isfinite(share) & (width <= pace[rows] * 0.8**step)
        trial = low + np.clip(np.where(usable, share, 0.5) * width, 0.4 * goal[rows], width - 0.4 * goal[rows])
        value = along(brackets.line[rows], trial)
        end = (outcome(value) != outcome(g[rows, 0])).astype(int)
        heights[rows, 1 - end] /= np.where(end == last_end[rows], 2, 1)
        t[rows, end], g[rows, end], heights[rows, end], last_end[rows] = trial, value, np.abs(value), end
    return Brackets(brackets.line, t, g)
