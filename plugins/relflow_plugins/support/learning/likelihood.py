"""The most probable hyperparameters of a warped Gaussian process.

Rasmussen and Williams (2006), "Gaussian Processes for Machine Learning", section 5.4. The overall variance is
solved for in closed form, and weak priors keep a handful of points from being explained too well.
"""

from functools import lru_cache

import numpy as np
import scipy

from relflow import Array

from .kernel import TERMS, Inputs, Kernel
from .process import whitener
from .warp import Warp

# Each row is a prior's mean and standard deviation, then the bounds.
_WIDTH = (1.0, 2.0, -9, 6)
_SHIFT = (0.0, 1.0, -6, 6)
_NOISE = (-14.0, 6.0, -20, 2)
_MATERN = (0.0, 3.0, -12, 9)
_LINEAR = (-1.0, 4.0, -14, 6)
_QUADRATIC = (-3.0, 4.0, -16, 6)
_LENGTH = (1.3, 1.0, -2, 3.5)
_RELEVANCE = (0.0, 0.8, -5, 3)
_FLAT = (4.0, 0.0, -14.0, -7.0, 0.0, 0.0, -10.0, -10.0)
_OWN = 3
_FIRST_NOISE = -7.0


class Likelihood:
    """Of the values ``g`` at ``inputs``. Parameters: the warp's two, the noise, then the kernel's."""

    def __init__(self, inputs: Inputs, g: Array, scale: float) -> None:
        self.inputs, self.g, self._scale = inputs, g, scale
        self._dimension = inputs.u.shape[1]
        rows = [_WIDTH, _SHIFT, _NOISE, _MATERN, _LINEAR, _LINEAR, _QUADRATIC, _QUADRATIC, _LENGTH]
        assert len(rows) == _OWN + TERMS + 1
        table = np.array(rows + [_RELEVANCE] * self._dimension)
        self._prior_mean, self._prior_std, self._bounds = table[:, 0], table[:, 1], table[:, 2:]
        #: The likelihood is flat where the noise is slight, so a search that began there would never find any.
        self.start = np.concatenate([table[:2, 0], [_FIRST_NOISE], table[_OWN:, 0]])
        #: A search from ``start`` can miss that a huddle of runs lies on a plane.
        self.flat_start = np.concatenate([_FLAT, table[len(_FLAT) :, 0]])

    def parts(self, parameters: Array) -> tuple[Warp, float, Kernel]:
        warp = Warp(self._scale * np.exp(parameters[0]), parameters[1])
        return warp, np.exp(parameters[2]), Kernel(parameters[_OWN:])

    def loss(self, parameters: Array) -> tuple[float, Array]:
        """The negative logarithm of the posterior density, and its gradient."""
        warp, noise, kernel = self.parts(parameters)
        covariance, by_kernel = kernel.with_gradient(self.inputs)
        inverse = whitener(covariance, noise)
        values, log_slope, of_values, of_slopes = warp.with_derivatives(self.g)
        white = inverse @ values
        variance = white @ white / len(white) + 1e-100
        weights = white @ inverse
        against = (inverse.T @ inverse - weights[:, None] * (weights / variance)) / 2
        by_warp = of_values @ weights / variance - of_slopes
        gradient = np.concatenate([by_warp, [noise * against.trace()], by_kernel(against)])
        loss = len(white) * np.log(variance) / 2 - np.log(inverse.diagonal()).sum() - log_slope
        off = (parameters - self._prior_mean) / self._prior_std
        return loss + off @ off / 2, gradient + off / self._prior_std

    def minimise(self, start: Array, evaluations: int) -> tuple[float, Array]:
        """The least loss found from ``start``, and where."""
        # In these units the loss is about equally curved along every axis.
        units = np.minimum(self._prior_std, 2.0)
        units[:2] /= 3
        # The optimiser's test of progress is relative, and must not depend on the units of g.
        offset = len(self.g) * np.log(self._scale)

        # SciPy's own pairing of a loss with its gradient adds a tenth to the time.
        @lru_cache(maxsize=1)
        def scaled(point: bytes) -> tuple[float, Array]:
            loss, gradient = self.loss(np.frombuffer(point) * units)
            return loss - offset, gradient * units

        limits = {"maxfun": evaluations, "maxls": 6, "factr": 2e-4 / np.finfo(float).eps, "pgtol": 0.05}
        point, least, _ = scipy.optimize.fmin_l_bfgs_b(
            lambda point: scaled(point.tobytes())[0],
            start / units,
            lambda point: scaled(point.tobytes())[1],
            bounds=(self._bounds / units[:, None]).tolist(),
            **limits,
        )
        return least + offset, point * units
