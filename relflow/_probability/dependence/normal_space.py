"""The correlation ρ₀ of the normal scores that gives each stated coefficient (Liu and Der Kiureghian, 1986).

By Mehler's formula, two variables with Hermite coefficients aₖ and bₖ have the Pearson correlation Σ aₖbₖρ₀ᵏ.
One quadrature for each variable thus turns the double integral of every pair into a polynomial.
"""

import functools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..._arrays import Array
from ..._errors import MethodError
from ..distribution import Distribution
from .entries import Stated

KINDS = {
    "pearson": "Pearson's coefficient of the variables themselves",
    "spearman": "Spearman's rank coefficient",
    "kendall": "Kendall's rank coefficient τ",
    "normal": "the correlation of the variables' normal scores",
}
_PAIRS_AT_ONCE = 2048
_NEGLIGIBLE = 1e-14
#: A variable with less than this share of its variance left unexplained is a function of the others.
_SINGULAR = 1e-13


class _OutOfReach(Exception):
    """The row and the column of a pair, and the least and the greatest correlation that it can have."""


def normal_matrix(stated: Stated) -> Array:
    """Raises InputError, at the entry to blame, if no Gaussian copula has these coefficients."""
    for row, column in np.argwhere(np.tril(np.abs(stated.matrix) >= 1, -1))[:1]:
        message = f"a correlation of ±1 between {stated.pair(column, row)} leaves the matrix not positive definite"
        raise stated.error(f"{message}. Keep one of the two, and write the other under `define`.", row, column)
    _require_definite(stated, stated.matrix, "is not positive definite")
    if stated.kind == "normal":
        return stated.matrix
    if stated.kind == "pearson":
        matrix = _from_pearson(stated)
    else:
        angle = math.pi * stated.matrix
        matrix = 2 * np.sin(angle / 6) if stated.kind == "spearman" else np.sin(angle / 2)
        np.fill_diagonal(matrix, 1)
    _require_definite(stated, matrix, "is not positive definite after the Nataf correction to normal space")
    return matrix


def pearson_matrix(normal: Array, marginals: Mapping[str, Distribution]) -> Array:
    for name, marginal in marginals.items():
        if not isinstance(marginal, Distribution) or not math.isfinite(marginal.std):
            raise MethodError(f"{name} has no one finite variance, which this method needs. Use form or a sampler.")
    matrix = np.eye(len(normal))
    for rows, columns, series in _series(normal, _hermite(marginals)):
        matrix[rows, columns] = matrix[columns, rows] = _value_and_slope(series, normal[rows, columns])[0]
    return matrix


def _from_pearson(stated: Stated) -> Array:
    for index, (name, marginal) in enumerate(stated.marginals.items()):
        if not math.isfinite(marginal.std):
            partner = next(int(other) for other in np.flatnonzero(stated.matrix[index]) if other != index)
            message = f"{name} has no finite variance, so it has no Pearson correlation. Use kind: spearman or kendall."
            raise stated.error(message, index, partner)
    hermite = _hermite(stated.marginals)
    try:
        return _solved(stated.matrix.tobytes(), hermite.tobytes(), len(hermite))
    except _OutOfReach as error:
        row, column, least, most = error.args
        raise stated.error(
            f"{stated.pair(column, row)} cannot reach a correlation of {stated.matrix[row, column]:g}: their "
            f"distributions allow only {least:.4f} to {most:.4f}. Choose a value between, or use kind: spearman.",
            row,
            column,
        ) from None


@functools.lru_cache(maxsize=4)
def _solved(pearson: bytes, hermite: bytes, count: int) -> Array:
    """Cached, because most sweeps leave the correlated variables alone."""
    stated, matrix = np.frombuffer(pearson).reshape(count, count), np.eye(count)
    for rows, columns, series in _series(stated, np.frombuffer(hermite).reshape(count, -1)):
        wanted = stated[rows, columns]
        least, most = series[:, 1::2].sum(axis=1) - series[:, ::2].sum(axis=1), series.sum(axis=1)
        for at in np.flatnonzero(~((least < wanted) & (wanted < most)))[:1]:
            raise _OutOfReach(rows[at], columns[at], least[at], most[at])
        matrix[rows, columns] = matrix[columns, rows] = _roots(series, wanted)
    matrix.flags.writeable = False
    return matrix


def _hermite(marginals: Mapping[str, Distribution]) -> Array:
    """A row of coefficients for each variable, without the degrees that none of them needs."""
    hermite = np.array([marginal._hermite for marginal in marginals.values()])
    return hermite[:, : 1 + np.flatnonzero(np.square(hermite).max(axis=0) > _NEGLIGIBLE).max(initial=0)]


def _series(matrix: Array, hermite: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Batches of correlated pairs, with the coefficients of each pair's polynomial from the first degree up."""
    rows, columns = np.nonzero(np.tril(matrix, -1))
    for start in range(0, len(rows), _PAIRS_AT_ONCE):
        first, second = rows[start : start + _PAIRS_AT_ONCE], columns[start : start + _PAIRS_AT_ONCE]
        yield first, second, hermite[first] * hermite[second]


def _value_and_slope(series: Array, rho: Array) -> tuple[Array, Array]:
    terms = series * np.vander(rho, series.shape[1], increasing=True)
    return terms.sum(axis=1) * rho, terms @ np.arange(1.0, series.shape[1] + 1)


@np.errstate(all="ignore")
def _roots(series: Array, wanted: Array) -> Array:
    """Newton's method, falling back on bisection. The correlation rises with ρ₀."""
    rho, low, high = wanted, np.full_like(wanted, -1), np.ones_like(wanted)
    for _ in range(60):
        value, slope = _value_and_slope(series, rho)
        if np.abs(value - wanted).max() < _NEGLIGIBLE:
            break
        low, high = np.where(value < wanted, rho, low), np.where(value > wanted, rho, high)
        newton = rho - (value - wanted) / slope
        rho = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
    return rho


def _require_definite(stated: Stated, matrix: Array, fault: str) -> None:
    if _is_definite(matrix):
        return
    good, bad = 1, len(matrix)
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if _is_definite(matrix[:middle, :middle]) else (good, middle)
    # The offending combination of variables; the pair that pulls its variance down most gets the blame.
    weights = np.linalg.eigh(matrix[:bad, :bad])[1][:, 0]
    pulls = np.tril(np.outer(weights, weights) * matrix[:bad, :bad], -1)
    row, column = divmod(int(pulls.argmin()), bad)
    names = list(stated.marginals)
    culprits = ", ".join(
        names[index] for index in sorted(np.argsort(-np.abs(weights))[:6]) if abs(weights[index]) > 1e-9
    )
    raise stated.error(
        f"the correlation matrix {fault}: the coefficients among {culprits} contradict each other. "
        f"Weaken that of {stated.pair(column, row)}, or check for a pair left out, which counts as zero.",
        row,
        column,
    )


def _is_definite(matrix: Array) -> bool:
    try:
        return bool(np.linalg.cholesky(matrix).diagonal().min() ** 2 > _SINGULAR)
    except np.linalg.LinAlgError:
        return False
