"""Kriging: a Gaussian process whose hyperparameters follow a growing set of runs."""

from collections.abc import Callable

import numpy as np

from relflow import Array

from .kernel import Inputs
from .likelihood import Likelihood
from .process import Process


class Coordinates:
    """Gives the kernel its inputs."""

    def __init__(self, to_x: Callable[[Array], Array], dimension: int) -> None:
        self._to_x = to_x
        # Quantiles, not moments, which a heavy tail may lack. Any fixed sample serves.
        low, self._centre, high = np.quantile(
            to_x(np.random.default_rng(0).standard_normal((400, dimension))), [0.16, 0.5, 0.84], axis=0
        )
        self._scale = np.where(high > low, (high - low) / 2, 1.0)
        probe = np.outer([-3, -1, 2, 4], np.cos(np.arange(dimension)))
        x = self._physical(probe)
        self._same = False
        self._same = bool(np.allclose(x[1:] - x[0], (probe[1:] - probe[0]) * (x[1] - x[0]) / (probe[1] - probe[0]))) and bool(np.allclose((x[1] - x[0]) / (probe[1] - probe[0]), 1, atol=0.3))

    def __call__(self, u: Array) -> Inputs:
        return Inputs(u, u if self._same else self._physical(u))

    def _physical(self, u: Array) -> Array:
        return np.clip(np.nan_to_num((self._to_x(u) - self._centre) / self._scale), -100, 100)


class KrigingPosterior:
    def __init__(self, coordinates: Coordinates) -> None:
        self._coordinates = coordinates
        self._parameters: Array | None = None
        self._tuned_at = self._restarted_at = 0

    def learn(self, u: Array, g: Array) -> None:
        if self._parameters is None:
            self._scale = float(np.median(np.abs(g[g != 0]))) if g.any() else 1.0
        likelihood = Likelihood(self._coordinates(u), g, self._scale)
        starts = [] if self._parameters is None else [(self._parameters, 15)]
        if len(g) >= 1.25 * self._restarted_at:
            self._restarted_at = len(g)
            starts.append((likelihood.prior_mean, 40))
        if len(starts) > 1 or len(g) >= 1.04 * self._tuned_at:
            self._tuned_at = len(g)
            self._parameters = min((likelihood.minimise(*start) for start in starts), key=lambda pair: pair[0])[1]
        self.process = Process(likelihood, self._parameters)

    def mean(self, u: Array) -> Array:
        return self.process.mean(self._coordinates(u))

    def moments(self, u: Array) -> tuple[Array, Array]:
        return self.process.moments(self._coordinates(u))

    def covariance(self, u: Array) -> Array:
        return self.process.covariance(self._coordinates(u))
