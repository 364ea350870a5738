"""Applies each variable's distribution to its own column, a whole family at a time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relflow import Array, Distribution

from .parametric import Parametric

#: From this many points on, a call for each column costs nothing beside the work, and saves gathering the columns.
_LONG = 2048


class Columns:
    def __init__(self, marginals: Mapping[int, Distribution]) -> None:
        self._marginals = marginals
        families: dict[Any, list[int]] = {}
        for column, marginal in marginals.items():
            families.setdefault(type(marginal) if isinstance(marginal, Parametric) else id(marginal), []).append(column)
        self._groups = [(_index(columns), self._joined(columns)) for columns in families.values()]

    def apply(self, method: str, points: Array, out: Array) -> None:
        by_column = len(points) >= _LONG and points.flags.f_contiguous
        for columns, marginal in self._marginals.items() if by_column else self._groups:
            out[:, columns] = getattr(marginal, method)(points[:, columns])

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        """``out`` is in column-major order, so each column, and each run of columns, is filled where it lies."""
        for columns, marginal in self._marginals.items() if len(out) >= _LONG else self._groups:
            rows = np.ascontiguousarray(out.T[columns])
            if rows.ndim == 2 and isinstance(marginal, Parametric):
                marginal = marginal.with_each(_upright)
            marginal.sample(rng, rows)
            if isinstance(columns, np.ndarray):
                out.T[columns] = rows

    def _joined(self, columns: list[int]) -> Distribution:
        members: list[Any] = [self._marginals[column] for column in columns]
        return members[0] if all(member is members[0] for member in members) else type(members[0]).stack(members)


def _index(columns: list[int]) -> int | slice | Array:
    if len(columns) == 1:
        return columns[0]
    return slice(columns[0], columns[-1] + 1) if columns[-1] - columns[0] + 1 == len(columns) else np.array(columns)


def _upright(value: Any) -> Any:
    return value[:, None] if np.ndim(value) else value
