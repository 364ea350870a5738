"""A Gaussian process conditioned on runs. Everything it returns is on the warped scale, where zero is still zero."""

import numpy as np

from relflow import Array

from .geometry import squared_norms
from .kernel import Inputs
from .likelihood import Likelihood

#: Kernel entries worked on at once: few enough to stay in the processor's cache.
_BLOCK = 40_000


class Process:
    def __init__(self, likelihood: Likelihood, parameters: Array) -> None:
        self.warp, self._noise, self._kernel = likelihood.parts(parameters)
        self._inputs = likelihood.inputs
        self._whitener = likelihood.whitener(self._kernel, self._noise)
        self._y = self.warp(likelihood.g)
        white = self._whitener @ self._y
        self._weights = white @ self._whitener
        self._variance = np.mean(white**2) + 1e-100

    def mean(self, at: Inputs) -> Array:
        return np.concatenate([self._kernel(block, self._inputs) @ self._weights for block in self._blocks(at)])

    def moments(self, at: Inputs) -> tuple[Array, Array]:
        """The mean and standard deviation of what a run would give, its noise included."""
        means, explained = [], []
        for block in self._blocks(at):
            across = self._kernel(block, self._inputs)
            means.append(across @ self._weights)
            explained.append(squared_norms(across @ self._whitener.T))
        left = np.maximum(self._kernel.diagonal(at) - np.concatenate(explained), 0) + self._noise
        return np.concatenate(means), np.sqrt(self._variance * left)

    def covariance(self, at: Inputs) -> Array:
        white = self._kernel(at, self._inputs) @ self._whitener.T
        covariance = self._kernel(at, at) - white @ white.T
        np.fill_diagonal(covariance, np.maximum(covariance.diagonal(), 0) + self._noise)
        return self._variance * covariance

    def left_out(self) -> tuple[Array, Array]:
        """The mean and standard deviation at each run, from the others alone (Dubrule 1983)."""
        precision = squared_norms(self._whitener.T)
        return self._y - self._weights / precision, np.sqrt(self._variance / precision)

    def _blocks(self, at: Inputs) -> list[Inputs]:
        size = max(_BLOCK // len(self._y), 200)
        return [at[start : start + size] for start in range(0, max(len(at.u), 1), size)]
