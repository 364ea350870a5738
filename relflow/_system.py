"""How named limit states combine into one failure event."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ._arrays import Array
from ._errors import InputError, MethodError, quoted, unknown

MAX_CUT_SETS = 10_000
_FORMS = "series, parallel, {k_of_n: 2}, or a list of cut sets such as [[a, b], [c]]"


@dataclass(frozen=True)
class System:
    """It fails when ``k`` limit states do, or else when all those of any ``listed`` cut set do."""

    names: tuple[str, ...]
    k: int | None = 1
    listed: tuple[tuple[int, ...], ...] = ()

    @property
    def cut_sets(self) -> tuple[tuple[int, ...], ...]:
        """The minimal sets of limit states, by column, whose joint failure fails the system."""
        if self.k is None:
            return self.listed
        if math.comb(len(self.names), self.k) > MAX_CUT_SETS:
            raise MethodError(f"This system has more than {MAX_CUT_SETS:,} cut sets. Use a sampling method.")
        return tuple(itertools.combinations(range(len(self.names)), self.k))

    def combine(self, values: Array) -> Array:
        """One value for each row of limit states: at most zero if the system fails, NaN if that is unknown.

        Scaling each column by a positive number first changes the value but never its sign.
        """
        if values.shape[1] == 1:
            return values[:, 0]
        undefined = np.isnan(values)
        if not undefined.any():
            return self._governing(values)
        if_safe = self._governing(np.where(undefined, np.inf, values))
        if_failed = self._governing(np.where(undefined, -np.inf, values))
        return np.where(if_safe <= 0, if_safe, np.where(if_failed > 0, if_failed, np.nan))

    def _governing(self, values: Array) -> Array:
        if self.k is None:
            return np.min([values[:, cut].max(axis=1) for cut in self.listed], axis=0)
        if self.k == 1:
            return values.min(axis=1)
        if self.k == len(self.names):
            return values.max(axis=1)
        return np.partition(values, self.k - 1, axis=1)[:, self.k - 1]


def read_system(spec: object, names: tuple[str, ...]) -> System:
    word = spec.strip().lower() if isinstance(spec, str) else None
    if spec is None or word == "series":
        return System(names)
    if word == "parallel":
        return System(names, len(names))
    if isinstance(spec, Mapping):
        return System(names, _read_k(spec, len(names)))
    if word is None and isinstance(spec, Sequence) and 0 < len(spec) <= MAX_CUT_SETS:
        return System(names, None, _minimal([_read_cut(cut, index, names) for index, cut in enumerate(spec)]))
    raise InputError(f"expected {_FORMS} ({MAX_CUT_SETS:,} at most), but found {quoted(spec)}.")


def _read_k(spec: Mapping[object, object], count: int) -> int:
    for key in spec:
        if key != "k_of_n":
            raise unknown("key", key, ["k_of_n"], [str(key)])
    k = spec.get("k_of_n")
    if isinstance(k, bool) or not isinstance(k, int) or not 1 <= k <= count:
        raise InputError(f"give a whole number from 1 to {count}, the number of limit states.", ["k_of_n"])
    return k


def _read_cut(cut: object, index: int, names: tuple[str, ...]) -> frozenset[int]:
    # A bare name is refused: [a, b] could mean either one cut set or two.
    if isinstance(cut, str) or not isinstance(cut, Sequence) or not cut:
        raise InputError(f"a cut set is a list of limit states, as in [[a, b], [c]]; found {quoted(cut)}.", [index])
    for name in cut:
        if name not in names:
            raise unknown("limit state", name, names, [index])
    return frozenset(names.index(name) for name in cut)


def _minimal(cuts: list[frozenset[int]]) -> tuple[tuple[int, ...], ...]:
    kept: list[frozenset[int]] = []
    for _, same_size in itertools.groupby(sorted(dict.fromkeys(cuts), key=len), key=len):
        kept += [cut for cut in same_size if not any(smaller < cut for smaller in kept)]
    return tuple(tuple(sorted(cut)) for cut in kept)
