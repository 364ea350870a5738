"""The stated dependence among variables."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Array
from ..._errors import MethodError, inside
from .copula import Copula, read_copulas
from .correlation import read_correlation
from .normal_space import KINDS, normal_matrix, pearson_matrix

_MOST_PAIRS_DESCRIBED = 100


@dataclass(frozen=True, eq=False)
class Dependence:
    """Correlations of one ``kind``, and copulas. It is false if the variables are independent but for conditionals."""

    #: The variables that are correlated with another, sorted, each with its distribution.
    correlated: Mapping[str, Any] = field(default_factory=dict)
    kind: str | None = None
    copulas: tuple[Copula, ...] = ()
    _stated: Array = field(default_factory=lambda: np.empty((0, 0)), repr=False)
    _normal: Array = field(default_factory=lambda: np.empty((0, 0)), repr=False)

    def __bool__(self) -> bool:
        return bool(self.correlated or self.copulas)

    @cached_property
    def pairs(self) -> Mapping[tuple[str, str], float]:
        """Each coefficient that is not zero, as stated."""
        return {(first, second): value for first, second, value in self._entries()}

    def among(self, names: Collection[str]) -> "Dependence":
        """What is left when every other variable is dropped."""
        if not self:
            return self
        wanted, own = set(names), list(self.correlated)
        copulas = tuple(copula for copula in self.copulas if wanted.issuperset(copula.variables))
        kept = np.flatnonzero([name in wanted for name in own])
        if len(kept) == len(own):
            return dataclasses.replace(self, copulas=copulas)
        kept = kept[np.count_nonzero(self._stated[np.ix_(kept, kept)], axis=0) > 1]
        correlated, block = {own[index]: self.correlated[own[index]] for index in kept}, np.ix_(kept, kept)
        return Dependence(
            correlated, self.kind if correlated else None, copulas, self._stated[block], self._normal[block]
        )

    def normal(self, names: Sequence[str]) -> Array:
        """The correlation matrix of the normal scores Φ⁻¹(F(x)) of ``names``: Nataf's ρ₀."""
        return self._spread(self._normal, names)

    def pearson(self, names: Sequence[str]) -> Array:
        """The correlation matrix of the variables themselves, whatever kind was stated."""
        exact = self.kind in (None, "pearson")
        return self._spread(self._stated if exact else pearson_matrix(self._normal, self.correlated), names)

    def spec(self, *, normal: bool = False) -> dict[str, Any]:
        """The keys for ``Problem.replace``. With ``normal``, ρ₀ is stated, and so is held when a marginal changes."""
        kind, matrix = ("normal", self._normal) if normal else (self.kind, self._stated)
        correlation = {"kind": kind, "variables": list(self.correlated), "matrix": matrix.copy()}
        return {"correlation": correlation if self.correlated else None, "copula": self._copula_specs() or None}

    def describe(self) -> dict[str, Any]:
        """Plain data for a result, with a sentence that says which kind of coefficient is meant."""
        if not self:
            return {}
        count = (np.count_nonzero(self._stated) - len(self._stated)) // 2
        sentences = [copula.describe() for copula in self.copulas]
        if self.kind:
            lead = "The correlation is given" if count == 1 else f"The {count:,} correlations are given"
            sentences.insert(0, f"{lead} as {KINDS[self.kind]}.")
        place = {name: index for index, name in enumerate(self.correlated)}
        pairs = [
            {"variables": [first, second], "value": value, "normal": float(self._normal[place[first], place[second]])}
            for first, second, value in self._entries(_MOST_PAIRS_DESCRIBED)
        ]
        return {"kind": self.kind, "pairs": pairs, "copulas": self._copula_specs(), "summary": " ".join(sentences)}

    def _copula_specs(self) -> list[dict[str, Any]]:
        return [{"type": one.type, "theta": one.theta, "variables": list(one.variables)} for one in self.copulas]

    def _entries(self, limit: int | None = None) -> list[tuple[str, str, float]]:
        names = list(self.correlated)
        rows, columns = (indices[:limit] for indices in np.nonzero(np.triu(self._stated, 1)))
        entries = zip(rows.tolist(), columns.tolist(), self._stated[rows, columns].tolist(), strict=True)
        return [(names[row], names[column], value) for row, column, value in entries]

    def _spread(self, matrix: Array, names: Sequence[str]) -> Array:
        place = {name: index for index, name in enumerate(names)}
        for copula in self.copulas:
            if all(name in place for name in copula.variables):
                raise MethodError(
                    f"{copula.describe()} This method needs a correlation instead; use form or a sampler."
                )
        own = [index for index, name in enumerate(self.correlated) if name in place]
        theirs = [place[name] for name in self.correlated if name in place]
        result = np.eye(len(names))
        result[np.ix_(theirs, theirs)] = matrix[np.ix_(own, own)]
        return result


_INDEPENDENT = Dependence()


def read_dependence(
    correlation: Any, copula: Any, marginals: Mapping[str, Any], constants: Mapping[str, float], folder: Path
) -> Dependence:
    """Every check is made here, so that no problem exists whose joint distribution does not."""
    dependence = _INDEPENDENT
    if correlation is not None:
        with inside("correlation"):
            stated = read_correlation(correlation, marginals, constants, folder)
            if stated.marginals:
                dependence = Dependence(stated.marginals, stated.kind, (), stated.matrix, normal_matrix(stated))
    if copula is None:
        return dependence
    with inside("copula"):
        return dataclasses.replace(
            dependence, copulas=read_copulas(copula, marginals, constants, dependence.correlated)
        )
