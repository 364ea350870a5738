"""Finds every stretch of failure along many straight lines at once, and the probability that each line carries."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relflow import Array

from .roots import TOLERANCE, Along, roots


@dataclass(frozen=True)
class Lines:
    """The points ``bases + t * directions``, for t from ``starts`` on."""

    bases: Array
    directions: Array
    starts: Array
    #: What each line's probability counts for in the mean.
    weights: Array
    #: g is tried between these positions, and taken to keep its sign outside them.
    window: tuple[float, float]
    #: The probability that t lies in each range.
    between: Callable[[Array, Array], Array]

    def points(self, line: Array, t: Array) -> Array:
        return self.bases[line] + t[:, None] * self.directions[line]


def scan(lines: Lines, g: Callable[[Array], Array], spacing: float, shifts: Array) -> tuple[Array, Array]:
    """Each line's contribution to pf, with unknown outcomes counted as failures and then as safe.

    g is tried on a grid with the random ``shifts``. A stretch narrower than ``spacing`` is then met with a known
    chance, and dividing by that chance (Horvitz and Thompson 1952) leaves no bias from the stretches missed.
    """
    line, t = _grid(lines, spacing, shifts)
    has_unknown = np.zeros(len(shifts), dtype=bool)

    def along(line: Array, t: Array) -> Array:
        values = g(lines.points(line, t))
        has_unknown[line[np.isnan(values)]] = True
        return values

    def measure(rows: Array | slice, unknown: float) -> Array:
        def filled(values: Array) -> Array:
            return np.where(np.isnan(values), unknown, values)

        stretches = _stretches(line[rows], t[rows], filled(values[rows]), lambda *at: filled(along(*at)))
        return lines.weights * _probabilities(lines, stretches, spacing)

    values = along(line, t)
    either = measure(slice(None), -np.inf)
    if not has_unknown.any():
        return either, either
    again = has_unknown.copy()
    return either, np.where(again, np.minimum(measure(again[line], np.inf), either), either)


def _grid(lines: Lines, spacing: float, shifts: Array) -> tuple[Array, Array]:
    """The line and the position of each node, in order. Both ends of the window are nodes."""
    low, high = lines.window
    first = np.maximum(lines.starts, low)[:, None]
    last = np.maximum(first, high)
    inner = low + spacing * (np.arange(np.ceil((high - low) / spacing)) + shifts[:, None])
    wanted = np.hstack([np.ones_like(first, dtype=bool), (inner > first) & (inner < last), last > first])
    return np.nonzero(wanted)[0], np.hstack([first, inner, last])[wanted]


def _stretches(line: Array, t: Array, values: Array, along: Along) -> tuple[Array, Array, Array, Array]:
    """For each stretch in which g keeps its sign: its line, its ends (infinite at the line's ends), and if it fails."""
    failed = values <= 0
    new_line = np.append(True, line[1:] != line[:-1])
    crossed = np.flatnonzero(~new_line & np.append(False, failed[1:] != failed[:-1]))
    begins = np.where(new_line, -np.inf, np.nan)
    begins[crossed] = roots(
        along, line[crossed], np.array([t[crossed - 1], t[crossed]]), np.array([values[crossed - 1], values[crossed]])
    )
    rows = ~np.isnan(begins)
    ends = np.append(begins[rows][1:], -np.inf)
    return line[rows], begins[rows], np.where(ends == -np.inf, np.inf, ends), failed[rows]


def _probabilities(lines: Lines, stretches: tuple[Array, Array, Array, Array], spacing: float) -> Array:
    line, begins, ends, failed = stretches
    chance = np.clip((ends - begins) / spacing, TOLERANCE / spacing, 1.0)
    # A narrow gap in a failing stretch can be missed just as a narrow failing stretch can.
    factors = np.where(failed, 1 / chance, 1 - 1 / chance)
    masses = lines.between(np.maximum(begins, lines.starts[line]), ends)
    return np.bincount(line, factors * masses, minlength=len(lines.starts))
