"""The region beyond all of some planes, restated as one interval for each variable in turn.

This is Genz's separation of variables, with his and Kwong's treatment of dependent planes. Each variable is drawn
from a shifted normal distribution, as by Botev (2017), which keeps the weights nearly equal far in the tail.
"""

import numpy as np
import scipy

from relflow import Array

from ..probability.tails import hazard

#: A normal that leaves the span of the others by less than this lies in it.
_DEPENDENT = 1e-7


def nearest_point(alphas: Array, betas: Array) -> tuple[Array, Array] | None:
    """The region's nearest point and each plane's multiplier, or None if it is empty (Lawson and Hanson's method)."""
    rows = np.vstack([alphas.T, betas])
    target = np.append(np.zeros(alphas.shape[1]), 1)
    weights, misfit = scipy.optimize.nnls(rows, target, maxiter=50 * len(rows) + 50 * len(betas))
    if misfit < 1e-4:
        return None
    multipliers = weights / (1 - betas @ weights)
    return multipliers @ alphas, multipliers


class Wedge:
    """Its variables run along the rows of ``axes``, and the planes do not limit any other direction."""

    def __init__(self, alphas: Array, betas: Array) -> None:
        self.axes, self._stages = _pivoted(alphas, betas)
        self._slopes, self._betas = alphas @ self.axes.T, betas
        self._shifts = self._tilt()

    def draw(self, uniforms: Array) -> tuple[Array, Array]:
        """Points in the region, along ``axes``, and weights whose mean is its probability."""
        z, log_weights = np.zeros((len(uniforms), len(self.axes)), order="F"), np.zeros(len(uniforms))
        for axis, shift in enumerate(self._shifts):
            low, high = self._limits(axis, z)
            drawn, log_mass = _truncated_normal(low - shift, high - shift, uniforms[:, axis])
            z[:, axis] = shift + drawn
            log_weights += log_mass - shift * (shift / 2 + drawn)
        return z, np.exp(log_weights)

    def completed(self, along: Array, free: Array) -> Array:
        """Points with these coordinates along ``axes``, and those of ``free`` in every other direction."""
        return free + (along - free @ self.axes.T) @ self.axes

    def sample(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """Random points in the region, in the whole space, and their weights."""
        along, weights = self.draw(rng.random((count, len(self.axes))))
        return self.completed(along, rng.standard_normal((count, self.axes.shape[1]))), weights

    def _limits(self, axis: int, z: Array) -> tuple[Array, Array]:
        rows = self._stages[axis]
        own = self._slopes[rows, axis]
        limits = (self._betas[rows] - z[:, :axis] @ self._slopes[rows, :axis].T) / own
        return limits[:, own > 0].max(axis=1), limits[:, own < 0].min(axis=1, initial=np.inf)

    def _tilt(self) -> Array:
        """The pull of the later planes on each variable, at the mode of the region with its edges softened."""
        rows = np.concatenate(self._stages)
        stage_of = np.repeat(np.arange(len(self.axes)), [len(stage) for stage in self._stages])
        slopes, betas = self._slopes[rows], self._betas[rows]
        later = slopes * (np.arange(len(self.axes)) < stage_of[:, None])
        if len(rows) == len(self.axes) and (pull := _soft_pull(later, betas, np.diag(slopes))) is not None:
            return pull
        # Planes that share a variable are not independent given the earlier ones, so their edges stay sharp.
        found = nearest_point(slopes, betas)
        return np.zeros(len(self.axes)) if found is None else found[1] @ later


def _soft_pull(later: Array, betas: Array, own: Array) -> Array | None:
    """Botev's saddle point. With r the distance of each limit beyond its shift, it solves r + K·hazard(r) = b."""
    lower = later / own[:, None]
    coupling, r = lower + lower.T + lower @ lower.T, np.zeros(len(betas))
    for _ in range(50):
        pull = hazard(r)
        jacobian = np.eye(len(r)) + coupling * pull * (pull - r)
        step = np.linalg.lstsq(jacobian, betas / own - r - coupling @ pull)[0]
        r += step
        if np.abs(r).max() > 1e3 * (1 + np.abs(betas / own).max()):
            break
        if np.abs(step).max() < 1e-4:
            return hazard(r) @ lower
    return None


def _pivoted(alphas: Array, betas: Array) -> tuple[Array, list[Array]]:
    """Orthonormal axes, the most restrictive plane first, and the planes that end at each."""
    rest, gaps, waiting = alphas.copy(), betas.astype(float), np.arange(len(betas))
    axes, stages = [], []
    while len(waiting):
        lengths = np.linalg.norm(rest, axis=1)
        pivot = np.argmax(gaps / lengths)
        axes.append(rest[pivot] / lengths[pivot])
        along = rest @ axes[-1]
        gaps = gaps - along * hazard(gaps[pivot] / lengths[pivot])
        rest = rest - np.outer(along, axes[-1])
        spent = np.linalg.norm(rest, axis=1) < _DEPENDENT
        stages.append(waiting[spent])
        rest, gaps, waiting = rest[~spent], gaps[~spent], waiting[~spent]
    return np.array(axes), stages


@np.errstate(divide="ignore")
def _truncated_normal(low: Array, high: Array, uniforms: Array) -> tuple[Array, Array]:
    """Draws between the limits, and the logarithm of the probability there."""
    log_tail = scipy.special.log_ndtr(-low)
    inside = -np.expm1(np.minimum(scipy.special.log_ndtr(-high) - log_tail, 0))
    drawn = -scipy.special.ndtri_exp(log_tail + np.log1p(-np.clip(uniforms * inside, 1e-16, 1 - 1e-16)))
    return drawn, log_tail + np.log(inside)
