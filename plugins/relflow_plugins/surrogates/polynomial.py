"""A least-squares Hermite polynomial, with its degree chosen by leave-one-out error (Blatman and Sudret 2010)."""

import itertools
import math

import numpy as np
from pydantic import Field

from relflow import Array, InputError, Options, Plugin, Surrogate, Task

from ..support.learning.weighting import nearness_weights

_HIGHEST_CHOSEN_DEGREE = 5
_MOST_TERMS = 5000
_RIDGES = (1e-12, 1e-8, 1e-6, 1e-4, 1e-2)
#: Each degree is expected to matter this much less than the one before, which tames a fit to few runs.
_DECAY = 0.25
_BLOCK = 1_000_000


class PolynomialOptions(Options):
    degree: int | None = Field(None, ge=1, le=10, description="The total degree; else the one that predicts best.")
    cross_terms: bool | None = Field(
        None, description="Whether to have products of different variables; else whichever predicts better."
    )


class _Basis:
    def __init__(self, dimension: int, degree: int, cross_terms: bool) -> None:
        self._degree = degree
        if cross_terms:
            # A term is a choice of variables, with `dimension` standing for none.
            terms = itertools.combinations_with_replacement(range(dimension + 1), degree)
            factors = [[(i, term.count(i)) for i in set(term) - {dimension}] for term in terms]
        else:
            factors = [[], *([(i, power)] for i in range(dimension) for power in range(1, degree + 1))]
        width = max(map(len, factors))
        self._variables, self._powers = np.array([each + [(0, 0)] * (width - len(each)) for each in factors]).T
        self.size = len(factors)

    def __call__(self, u: Array) -> Array:
        scales = [_DECAY**power / math.sqrt(math.factorial(power)) for power in range(self._degree + 1)]
        table = np.polynomial.hermite_e.hermevander(u, self._degree) * scales
        return table[:, self._variables, self._powers].prod(axis=1)


class _Fit:
    """Ridge regression, with the penalty of least leave-one-out error."""

    def __init__(self, basis: _Basis, u: Array, g: Array) -> None:
        self.basis = basis
        root = np.sqrt(nearness_weights(g))
        left, singular, self._axes = np.linalg.svd(basis(u) * root[:, None], full_matrices=False)
        along = left.T @ (g * root)

        def error(ridge: float) -> float:
            kept = singular**2 / (singular**2 + ridge)
            return float(np.mean(((g * root - left @ (kept * along)) / np.maximum(1 - left**2 @ kept, 1e-9)) ** 2))

        self.error, ridge = min((error(ridge), ridge) for ridge in _RIDGES)
        self.coefficients = (singular / (singular**2 + ridge) * along) @ self._axes
        self._inverse = 1 / (singular**2 + ridge)

    def spread(self, u: Array) -> Array:
        return np.sqrt(self.error * ((self.basis(u) @ self._axes.T) ** 2 @ self._inverse))


class Polynomial(Surrogate):
    def __init__(self, dimension: int, options: PolynomialOptions) -> None:
        self._dimension = dimension
        degrees = [options.degree] if options.degree else range(1, _HIGHEST_CHOSEN_DEGREE + 1)
        crossings = [False, True] if options.cross_terms is None else [options.cross_terms]
        shapes = sorted(itertools.product(degrees, crossings), key=self._size)
        self._shapes = [shape for shape in shapes if self._size(shape) <= _MOST_TERMS]
        if not self._shapes:
            raise InputError(
                f"this polynomial has {self._size(shapes[0]):,} terms, and {_MOST_TERMS:,} is the most. "
                "Lower the degree, or set cross_terms to false.",
                ["surrogate"],
            )

    def fit(self, u: Array, g: Array) -> None:
        shapes = [shape for shape in self._shapes if self._size(shape) <= 2 * len(g)] or self._shapes[:1]
        fits = (_Fit(_Basis(self._dimension, *shape), u, g) for shape in shapes)
        self._fit = min(fits, key=lambda fit: fit.error)

    def predict(self, u: Array) -> Array:
        return np.concatenate([self._fit.basis(block) @ self._fit.coefficients for block in self._blocks(u)])

    def spread(self, u: Array) -> Array:
        return np.concatenate([self._fit.spread(block) for block in self._blocks(u)])

    def _blocks(self, u: Array) -> list[Array]:
        return np.array_split(u, len(u) * self._fit.basis.size // _BLOCK + 1)

    def _size(self, shape: tuple[int, bool]) -> int:
        degree, cross_terms = shape
        return math.comb(self._dimension + degree, degree) if cross_terms else 1 + self._dimension * degree


def polynomial(task: Task, options: PolynomialOptions) -> Surrogate:
    """A polynomial in the standard normal variables, fitted most closely near the limit state."""
    return Polynomial(task.dimension, options)


PLUGIN = Plugin(polynomial, PolynomialOptions)
