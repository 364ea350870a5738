"""A polynomial that stands in for a model's outputs while the chain runs."""

import itertools
import math

import numpy as np

from relflow import Array, MethodError


def term_count(size: int, degree: int) -> int:
    return math.comb(size + degree, degree)


def monomials(points: Array, degree: int) -> Array:
    """A column for each product of up to ``degree`` coordinates, the constant and the linear ones first."""
    axes = range(points.shape[1])
    terms = [term for order in range(degree + 1) for term in itertools.combinations_with_replacement(axes, order)]
    return np.column_stack([points[:, term].prod(axis=1) for term in terms])


class Emulator:
    """Least squares through ``outputs``, which has the shape (points, observations, outputs).

    Beyond the points it goes on in a straight line, because a polynomial would turn back and invent a second peak.
    """

    def __init__(self, points: Array, outputs: Array, degree: int) -> None:
        usable = np.isfinite(outputs).all(axis=(1, 2))
        if usable.sum() < term_count(points.shape[1], degree):
            raise MethodError(
                "The model gave no finite output for many plausible values of the parameters. "
                "Narrow their priors, or mend the model."
            )
        points, values = points[usable], outputs[usable].reshape(usable.sum(), -1)
        self._shape, self._degree = outputs.shape[1:], degree
        self._centre, spread = points.mean(axis=0), points.std(axis=0)
        variances, axes = np.linalg.eigh(np.atleast_2d(np.corrcoef(points.T)))
        self._whiten = axes / np.sqrt(np.maximum(variances, 1e-14)) / spread[:, None]
        offsets = self._offsets(points)
        self._reach = 1.25 * np.linalg.norm(offsets, axis=1).max()
        self._curve = np.linalg.lstsq(monomials(offsets, degree), values)[0]
        self._line = np.linalg.lstsq(monomials(offsets, 1), values)[0][1:]

    def __call__(self, points: Array) -> Array:
        offsets = self._offsets(points)
        inner = offsets / np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True) / self._reach, 1)
        values = monomials(inner, self._degree) @ self._curve + (offsets - inner) @ self._line
        return values.reshape(len(points), *self._shape)

    def covers(self, point: Array) -> bool:
        return bool(np.linalg.norm(self._offsets(point[None])) <= self._reach)

    def _offsets(self, points: Array) -> Array:
        return (points - self._centre) @ self._whiten
