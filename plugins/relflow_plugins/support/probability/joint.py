"""The joint distribution behind every built-in transform.

From u, links make the normal scores of the variables that depend on each other. Each marginal then maps its own
score, and last come the conditional variables, each after its parents.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relflow import Array, Distribution, Problem, Transform

from .columns import Columns


class Link(ABC):
    """Joins the variables in ``names``. Its arrays have a column for each, in that order."""

    names: Sequence[str]
    #: False for a link that only relabels standard normal space, and leaves the scores independent.
    adds_dependence = True

    @abstractmethod
    def to_scores(self, u: Array) -> Array: ...

    @abstractmethod
    def to_u(self, scores: Array) -> Array: ...

    def log_density(self, scores: Array) -> Array:
        """The logarithm of the copula's density."""
        return np.zeros(len(scores))


class Joint(Transform):
    def __init__(self, problem: Problem, links: Sequence[Link] = (), remarks: Sequence[str] = ()) -> None:
        self._column = {name: index for index, name in enumerate(problem.names)}
        self._links = [(np.array([self._column[name] for name in link.names]), link) for link in links]
        marginals: dict[int, Any] = {self._column[name]: marginal for name, marginal in problem.variables.items()}
        self._plain = {at: marginals[at] for at in sorted(marginals) if isinstance(marginals[at], Distribution)}
        self._conditional = {at: marginal for at, marginal in marginals.items() if at not in self._plain}
        self._linked = {at for columns, link in self._links if link.adds_dependence for at in columns.tolist()}
        self._columns = Columns(self._plain)
        self.dimension, self.remarks = len(marginals), tuple(remarks)
        self.independent = not links and not self._conditional

    def to_x(self, u: Array) -> Array:
        scores = u = np.asarray(u, dtype=float)
        if self._links:
            scores = u.copy(order="K")
            for columns, link in self._links:
                scores[:, columns] = link.to_scores(u[:, columns])
        x = np.empty(u.shape, order="F")
        self._columns.apply("from_normal", scores, x)
        for column, marginal in self._conditional.items():
            x[:, column] = self._given(marginal, x).from_normal(scores[:, column])
        return x

    def to_u(self, x: Array) -> Array:
        u = self._each("to_normal", x)
        for columns, link in self._links:
            u[:, columns] = link.to_u(u[:, columns])
        return u

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        terms = self._each("log_pdf", x)
        total, impossible = terms.sum(axis=1), (terms == -np.inf).any(axis=1)
        if self._links:
            scores = self._each("to_normal", x)
            for columns, link in self._links:
                total += link.log_density(scores[:, columns])
                impossible |= np.isinf(scores[:, columns]).any(axis=1)
        return np.where(impossible, -np.inf, total)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        x = np.empty((count, self.dimension), order="F")
        free, linked = self._free_and_linked
        free.sample(rng, x)
        for columns, link in self._links:
            if link.adds_dependence:
                x[:, columns] = link.to_scores(rng.standard_normal((len(columns), count)).T)
        linked.apply("from_normal", x, x)
        for column, marginal in self._conditional.items():
            scores = x[:, column] if column in self._linked else rng.standard_normal(count)
            x[:, column] = self._given(marginal, x).from_normal(scores)
        return x

    @cached_property
    def _free_and_linked(self) -> tuple[Columns, Columns]:
        linked = self._linked
        if not linked:
            return self._columns, Columns({})
        free = {at: marginal for at, marginal in self._plain.items() if at not in linked}
        return Columns(free), Columns({at: self._plain[at] for at in sorted(linked) if at in self._plain})

    def _each(self, method: str, x: Array) -> Array:
        x = np.asarray(x, dtype=float)
        out = np.empty(x.shape, order="F")
        self._columns.apply(method, x, out)
        for column, marginal in self._conditional.items():
            out[:, column] = getattr(self._given(marginal, x), method)(x[:, column])
        return out

    def _given(self, marginal: Any, x: Array) -> Distribution:
        return marginal.given({name: x[:, self._column[name]] for name in marginal.parents})
