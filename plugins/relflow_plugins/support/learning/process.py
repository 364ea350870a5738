"""A Gaussian process conditioned on observations."""

import numpy as np
import scipy

from relflow import Array

from ..sampling.densities import squared_lengths
from .kernel import Inputs, Kernel
from .propagation import positive

#: Kernel entries worked on at once: few enough to stay in the processor's cache.
_BLOCK = 40_000
_JITTER = 1e-11


class Process:
    """``noise``, and each observation's ``errors``, are variances relative to the overall ``variance``.

    Left out, the overall variance is the most likely one.
    """

    def __init__(
        self, kernel: Kernel, inputs: Inputs, y: Array, noise: float, errors: Array, variance: float | None = None
    ) -> None:
        self._kernel, self._inputs, self._y, self._noise, self._errors = kernel, inputs, y, noise, errors
        self._prepared = kernel.prepared(inputs)
        self._whitener = whitener(self._across(inputs), noise + errors)
        white = self._whitener @ y
        self._weights = white @ self._whitener
        self._variance = variance or float(white @ white) / max(len(y) - 2, 0.5) + 1e-100

    def mean(self, at: Inputs) -> Array:
        return np.concatenate([self._across(block) @ self._weights for block in self._blocks(at)])

    def moments(self, at: Inputs) -> tuple[Array, Array]:
        """The mean and standard deviation of what a run would give, its noise included."""
        means, explained = [], []
        for block in self._blocks(at):
            across = self._across(block)
            means.append(across @ self._weights)
            explained.append(squared_lengths(across @ self._whitener.T))
        left = np.maximum(self._kernel.diagonal(at) - np.concatenate(explained), 0) + self._noise
        return np.concatenate(means), np.sqrt(self._variance * left)

    def covariance(self, at: Inputs) -> Array:
        white = self._across(at) @ self._whitener.T
        covariance = self._kernel(at, at) - white @ white.T
        np.fill_diagonal(covariance, np.maximum(covariance.diagonal(), 0) + self._noise)
        return self._variance * covariance

    def left_out(self) -> tuple[Array, Array]:
        """The mean and standard deviation at each observation, from the others alone (Dubrule 1983)."""
        precision = squared_lengths(self._whitener.T)
        return self._y - self._weights / precision, np.sqrt(self._variance / precision)

    def bounded(self, at: Inputs, bounds: Array, sides: Array) -> tuple["Process", float]:
        """This process, known to lie above (side 1) or below (side −1) each bound; and the log probability of that."""
        sites = positive(sides * (self.mean(at) - bounds), self.covariance(at) * sides * sides[:, None])
        inputs = self._inputs.joined(at[sites.rows])
        y = np.concatenate([self._y, bounds[sites.rows] + sides[sites.rows] * sites.values])
        errors = np.concatenate([self._errors, sites.variances / self._variance])
        return Process(self._kernel, inputs, y, self._noise, errors, self._variance), sites.log_probability

    def negated(self) -> "Process":
        return Process(self._kernel, self._inputs, -self._y, self._noise, self._errors, self._variance)

    def _across(self, at: Inputs) -> Array:
        return self._kernel.across(at, self._prepared)

    def _blocks(self, at: Inputs) -> list[Inputs]:
        return at.blocks(max(_BLOCK // (len(self._y) + 1), 200))


def whitener(covariance: Array, noise: float | Array) -> Array:
    """The inverse Cholesky factor of ``covariance``, which is overwritten, with ``noise`` added to its diagonal."""
    diagonal, jitter = covariance.diagonal().copy(), _JITTER
    while len(diagonal):
        covariance.flat[:: len(diagonal) + 1] = diagonal * (1 + jitter) + noise
        factor, trouble = scipy.linalg.lapack.dpotrf(covariance, lower=True)
        if not trouble or jitter > 1:
            return scipy.linalg.lapack.dtrtri(factor, lower=True)[0]
        jitter *= 100
    return covariance
