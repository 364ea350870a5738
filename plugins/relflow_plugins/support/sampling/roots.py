"""Closes many brackets on a change of sign at once, in few calls, whether g is smooth there or jumps.

SciPy's elementwise solver would evaluate the ends again, and take any point of a plateau at zero for the root.
"""

from collections.abc import Callable

import numpy as np

from relflow import Array

TOLERANCE, _HAIR = 4e-3, 1e-10

#: g at the given positions along the given lines.
Along = Callable[[Array, Array], Array]


def roots(along: Along, line: Array, t: Array, values: Array) -> Array:
    """Where g changes sign in each bracket. ``t`` and ``values`` have a row for each end, and are overwritten."""
    brackets, step = _Brackets(t, values), 0
    while len(rows := np.flatnonzero(t[1] - t[0] > TOLERANCE)):
        trial = brackets.trials(rows, step)
        brackets.narrow(rows, trial, along(line[rows], trial))
        step += 1
    # One more trial shows whether g is smooth after all, or else halves the error.
    if len(rows := np.flatnonzero(~brackets.are_smooth() & (t[1] - t[0] > 2 * _HAIR))):
        brackets.narrow(rows, trial := t[:, rows].mean(axis=0), along(line[rows], trial))
    # At a jump or a kink the chord is biased, and the middle is the fairest guess.
    return t[0] + np.where(brackets.are_smooth(), _chord(values), 0.5) * (t[1] - t[0])


class _Brackets:
    """False position with the Illinois rule, and bisection wherever g is flat, infinite or slow to converge."""

    def __init__(self, t: Array, values: Array) -> None:
        self._t, self._values, self._first_widths = t, values, t[1] - t[0]
        self._leaning = values.copy()
        #: The slope of g just outside each end.
        self._slopes = np.full(t.shape, np.nan)
        self._last_side = np.full(t.shape[1], -1)
        self._probed = np.zeros(t.shape[1], dtype=bool)

    def trials(self, rows: Array, step: int) -> Array:
        low, high = self._t[:, rows]
        slow = high - low > self._first_widths[rows] * 2.0 ** (1 - step / 2)
        trial = low + np.where(slow, 0.5, _chord(self._leaning[:, rows])) * (high - low)
        # A trial kept clear of the ends closes the bracket as soon as one end is right.
        trial = np.clip(trial, low + 0.49 * TOLERANCE, high - 0.49 * TOLERANCE)
        # A zero is either the root itself or part of a plateau. One trial right beside it tells which.
        zero = ~self._values[:, rows].all(axis=0) & ~self._probed[rows]
        self._probed[rows] |= zero
        return np.where(zero, np.where(self._values[0, rows] == 0, low + _HAIR, high - _HAIR), trial)

    @np.errstate(all="ignore")
    def narrow(self, rows: Array, trial: Array, found: Array) -> None:
        side = ((found <= 0) != (self._values[0, rows] <= 0)).astype(int)
        self._slopes[side, rows] = (found - self._values[side, rows]) / (trial - self._t[side, rows])
        self._t[side, rows], self._values[side, rows], self._leaning[side, rows] = trial, found, found
        self._leaning[1 - side, rows] *= np.where(side == self._last_side[rows], 0.5, 1.0)
        self._last_side[rows] = side

    @np.errstate(all="ignore")
    def are_smooth(self) -> Array:
        """Whether the chord carries on the slope outside either end."""
        chords = (self._values[1] - self._values[0]) / (self._t[1] - self._t[0])
        return (np.abs(chords / self._slopes - 1) < 0.25).any(axis=0)


@np.errstate(all="ignore")
def _chord(values: Array) -> Array:
    """How far along each bracket the chord crosses zero; a half if the values cannot tell."""
    share = values[0] / (values[0] - values[1])
    return np.where(np.isfinite(values).all(axis=0) & values.all(axis=0) & np.isfinite(share), share, 0.5)
