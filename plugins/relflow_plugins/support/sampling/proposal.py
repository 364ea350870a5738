"""Chooses the density of each stage of importance sampling from what the stages before it have shown."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy

from relflow import Array

from ..design_points import DesignPoint
from .anchors import Searches, tail_shares
from .densities import Gaussian, Mixture, Part, Shell, guarded, scouts, squared_lengths
from .failures import effective_count
from .fitting import capped_weights, fit
from .goal import Goal
from .pool import Pool
from .scores import scores, spreads

#: Failure this likely is best estimated by plain sampling.
_COMMON = 0.2
_FITTING_STREAM = 2**30

Shaper = Callable[[DesignPoint], Gaussian]


def unit_shape(point: DesignPoint) -> Gaussian:
    return Gaussian.unit(point.u)


class Proposal:
    """A mixture of Gaussians at design points, Gaussians fitted to the samples, and shells that look all round."""

    def __init__(self, goal: Goal, points: Sequence[DesignPoint], shape: Shaper) -> None:
        self._task, self._shape, self._n = goal.task, shape, goal.task.dimension
        self.points = list(points) if points and points[0].beta > -scipy.special.ndtri(_COMMON) else []
        self._anchors = [shape(point) for point in self.points]
        self.pool = Pool(goal.task)
        self.fitted: list[tuple[float, Gaussian]] = []
        #: The sizes by which to divide the limit states. The first stage fills them in.
        self.scales = np.ones(len(goal.task.problem.system.names))
        self.searches = Searches(goal, self.scales)
        #: Whether samples about the design points do fail. They do not if the region there is a sliver.
        self._anchored = bool(self.points)
        self.stages = 0
        #: The effective number of points that a fit needs.
        self.needed = 2 * self._n + 16
        #: Whether the density has stopped changing, and whether it is the standard normal one.
        self.frozen = self.plain = False
        self.mixture = self._mixed() if self.points else Mixture(self._n, [(1.0, Shell(self._n))])

    @property
    def on_target(self) -> bool:
        """Whether the density aims at failure itself, not at a level on the way there."""
        return self._anchored or self.plain or self.pool.threshold == 0

    def whereabouts(self) -> str:
        counts = {"design point": len(self.points), "fitted cluster": len(self.fitted)}
        parts = [f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
        return f"about {' and '.join(parts)}" if parts else "in all directions"

    def remember(self, u: Array, components: Array) -> Array:
        if not self.stages:
            self.scales[:] = spreads(components)
        values = scores(self._task, components, self.scales)
        self.pool.add(self.mixture, u, components, values)
        self.stages += 1
        return values

    def adapt(self, u: Array, components: Array) -> bool:
        """Learn from a whole stage. True if it showed that the stages so far were blind to a region that matters."""
        values = self.remember(u, components)
        if self.stages == 1 and not self.points and np.mean(values <= 0) >= _COMMON:
            self.frozen = self.plain = True
            return False
        if self.stages == 1 and self.points:
            near = np.min([squared_lengths(u - point.u) for point in self.points], axis=0) < self._n + 4 * self._n**0.5
            self._anchored = int(np.count_nonzero(near & (values <= 0))) >= 2
        if self._has_target() and self.pool.weights.any():
            self.fitted = fit(self.pool.u, self.pool.weights, self._task.rng(_FITTING_STREAM, self.stages))
        blind = self.on_target and self._add_points(u[(values <= 0) & (values > -math.inf)])
        settled = len(u) >= 2048 and self.pool.effective_failures() >= 1000 + 10 * self._n
        self.frozen = self.on_target and not (blind or self.searches.unfinished) and (settled or self.pool.is_full)
        self.mixture = self._mixed()
        return blind

    def _has_target(self) -> bool:
        """Narrow the pool to the points that the next density should be fitted to. False if they are too few."""
        failures = self.pool.weights[self.pool.scores <= 0]
        if failures.any() and effective_count(capped_weights(failures)) >= self.needed:
            self.pool.keep_up_to(0.0)
            return True
        return self.pool.descend(self.needed, insist=not self._anchored)

    def _add_points(self, failed: Array) -> bool:
        centres = [point.u for point in self.points] or [part.mean for _, part in self.fitted]
        pf = self._rough_pf()
        new = self.searches.from_strays(failed, centres, pf)
        self.points += new
        self._anchors += map(self._shape, new)
        return sum(scipy.special.ndtr(-point.beta) for point in new) > 0.01 * pf

    def _rough_pf(self) -> float:
        weights = self.pool.weights[self.pool.scores <= 0]
        first_order = scipy.special.ndtr(-self.points[0].beta) if self._anchored else 0.0
        return float(weights.sum() if effective_count(weights) >= 5 else max(weights.sum(), first_order))

    def _mixed(self) -> Mixture:
        fitted = self.fitted
        anchored = list(zip(self._anchor_shares(), self._anchors, strict=True))
        looking = self._looking()
        aimed = 1 - sum(share for share, _ in looking)
        anchors_share = 0 if not anchored else aimed if not fitted else aimed * 0.3
        parts = guarded(anchored, anchors_share) + guarded(fitted, aimed - anchors_share)
        return Mixture(self._n, looking + parts)

    def _anchor_shares(self) -> Array:
        """Mostly by first-order probability, which may be far off, so partly alike."""
        return 0.8 * tail_shares(self.points) + 0.2 / len(self.points) if self.points else np.empty(0)

    def _looking(self) -> list[Part]:
        """The standard normal density, which bounds every weight; shells inside and at the known failures; scouts."""
        n, beta = self._n, self._distance()
        scouting = 0.03 if self.frozen else 0.15 if self.stages and self.on_target else 0.3
        inner = 0.02 if self.frozen else 0.06
        return [
            (0.02, Shell(n)),
            (inner, Shell(n + beta**2 / 3)),
            (0.05, Shell(n + beta**2)),
            (scouting, scouts(n, beta)),
        ]

    def _distance(self) -> float:
        """About how far failure lies from the origin. Until that is known, the guess grows with each stage."""
        pf = self._rough_pf() if self.on_target else float(self.pool.weights.sum())
        beta = -float(scipy.special.ndtri(min(max(pf, 1e-300), 0.15)))
        if self.on_target and (self._anchored or self.pool.effective_failures() >= 3):
            return beta
        return min(max(min(beta, 6) + 1, 2 + self.stages / 3), 7)
