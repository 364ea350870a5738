"""The Gaussian copula, which the Nataf, orthogonal and generalised-space transforms each factor in their own way."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from relflow import Array, Distribution, MethodError, Problem

from .joint import Joint, Link

#: Gives a matrix A with A·Aᵀ equal to a correlation matrix.
Factoring = Callable[[Array], Array]
_SAME = 1e-9


class Gaussian(Link):
    def __init__(self, names: Sequence[str], factor: Array) -> None:
        self.names, self._factor = names, factor

    @np.errstate(all="ignore")
    def to_scores(self, u: Array) -> Array:
        return (self._factor @ u.T).T

    @np.errstate(all="ignore")
    def to_u(self, scores: Array) -> Array:
        return (self._inverse @ scores.T).T

    def log_density(self, scores: Array) -> Array:
        return (np.square(scores) - np.square(self.to_u(scores))).sum(axis=1) / 2 - self._log_determinant

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.inv(self._factor)

    @cached_property
    def _log_determinant(self) -> float:
        return float(np.linalg.slogdet(self._factor)[1])


def exact_links(problem: Problem, names: Sequence[str]) -> list[Link]:
    """The correlated variables, each conditioned on those before it in ``names``."""
    names = [name for name in names if name in problem.dependence.correlated]
    return [Gaussian(names, np.linalg.cholesky(problem.dependence.normal(names)))] if names else []


def uncorrected(problem: Problem, transform: str, factoring: Factoring) -> Joint:
    """The joint distribution whose normal scores have the stated Pearson correlation. Other kinds convert exactly."""
    require_only_correlation(problem, transform)
    dependence, names = problem.dependence, list(problem.dependence.correlated)
    if not names:
        return Joint(problem)
    exact = dependence.normal(names)
    used = dependence.pearson(names) if dependence.kind == "pearson" else exact
    remark = (
        f"The {transform} transform gives the stated correlations to the equivalent normal variables, which is exact "
        f"only for normal ones. The nataf transform corrects for that, here by up to {np.abs(exact - used).max():.2g}."
    )
    return Joint(problem, [Gaussian(names, factoring(used))], [remark] if np.abs(exact - used).max() > _SAME else [])


def require_only_correlation(problem: Problem, transform: str) -> None:
    cure = "Use `transform: rosenblatt`, or leave the transform out."
    for name, marginal in problem.variables.items():
        if not isinstance(marginal, Distribution):
            reason = f"{name} is conditional on {', '.join(marginal.parents)}"
            raise MethodError(f"{reason}, which the {transform} transform cannot represent. {cure}")
    for copula in problem.dependence.copulas:
        raise MethodError(f"{copula.describe()} The {transform} transform cannot represent that. {cure}")
