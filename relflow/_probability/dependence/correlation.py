"""Reads a study's ``correlation`` into one symmetric matrix."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Array
from ..._errors import InputError, inside, quoted, unknown
from ..conditional import Conditional, ancestors
from ..files import table_at
from .entries import Entries, Stated, refuse_unknown_keys
from .layouts import Reader, under
from .normal_space import KINDS
from .tables import read_coefficients

_SOURCES = ("pairs", "matrix", "covariance", "file")
_ROUNDING = 1e-9
#: How far a variance on the diagonal may be from the variable's own: both are often typed to two or three digits.
_VARIANCE_TOLERANCE = 0.02


def read_correlation(spec: Any, marginals: Mapping[str, Any], constants: Mapping[str, float], folder: Path) -> Stated:
    kind, entries = _read_entries(spec, Reader(marginals, constants), folder)
    matrix = _symmetric(entries)
    _check_conditionals(entries, matrix, kind, marginals)
    if kind == "covariance":
        kind, matrix = "pearson", _from_covariance(entries, matrix, marginals)
    _check_range(entries, matrix)
    np.fill_diagonal(matrix, 1)
    # A constant has no spread to correlate, so its entries fall away.
    kept = np.array([index for index in np.argsort(entries.names) if entries.names[index] in marginals], dtype=int)
    kept = kept[np.count_nonzero(matrix[np.ix_(kept, kept)], axis=0) > 1]
    return Stated(
        kind,
        {entries.names[index]: marginals[entries.names[index]] for index in kept},
        matrix[np.ix_(kept, kept)],
        lambda message, row, column: entries.error(message, kept[row], kept[column]),
    )


def _read_entries(spec: Any, reader: Reader, folder: Path) -> tuple[str, Entries]:
    if isinstance(spec, list | tuple):
        return "pearson", reader.pairs(spec, under())
    if isinstance(spec, str | Path):
        return "pearson", read_coefficients(table_at(folder / spec, None), reader)
    if _is_data_frame(spec):
        spec = {"matrix": spec}
    if not isinstance(spec, Mapping):
        raise InputError(
            f"expected a list such as [[X, Y, 0.3]], a table's path, or a mapping of variables and matrix, "
            f"but found {quoted(spec)}."
        )
    refuse_unknown_keys(spec, ("kind", "variables", "sheet", *_SOURCES))
    sources = [key for key in _SOURCES if key in spec]
    if len(sources) != 1:
        raise InputError(f"give exactly one of: {', '.join(_SOURCES)}.", sources[1:2])
    return _read_kind(spec), _read_source(spec, sources[0], reader, folder)


def _read_kind(spec: Mapping[str, Any]) -> str:
    kind = str(spec.get("kind", "covariance" if "covariance" in spec else "pearson")).strip().lower()
    if kind not in (*KINDS, "covariance"):
        raise unknown("kind", spec["kind"], [*KINDS, "covariance"], ["kind"])
    if "covariance" in spec and kind not in ("covariance", "pearson"):
        raise InputError(f"a covariance cannot be of the kind {kind}. Remove kind, or give a matrix.", ["kind"])
    return "covariance" if "covariance" in spec else kind


def _read_source(spec: Mapping[str, Any], key: str, reader: Reader, folder: Path) -> Entries:
    source = spec[key]
    for other, companions in (("variables", ("matrix", "covariance")), ("sheet", ("file",))):
        if other in spec and key not in companions:
            raise InputError(f"{other} goes only with {' or '.join(companions)}. Remove it.", [other])
    if key == "file":
        if not isinstance(source, str | Path):
            raise InputError(f"expected the path of a table, but found {quoted(source)}.", [key])
        with inside(key):
            table = table_at(folder / source, str(spec["sheet"]) if "sheet" in spec else None)
            return read_coefficients(table, reader)
    if key == "pairs":
        return reader.pairs(_as_list(source, key), under(key))
    if _is_data_frame(source):
        if set(source.index) != set(source.columns):
            raise InputError("the rows and the columns of this table must bear the same names.", [key])
        return reader.matrix(
            reader.names(list(source.columns), under(key)), source.loc[source.columns].to_numpy(), under(key)
        )
    if "variables" not in spec:
        raise InputError("add `variables`, the list of names that the rows of the matrix stand for.")
    names = reader.names(_as_list(spec["variables"], "variables"), under("variables"))
    if len(_as_list(source, key)) != len(names):
        raise InputError(f"there are {len(names)} variables but {len(source)} rows. Give a row for each.", [key])
    return reader.matrix(names, source, under(key))


def _is_data_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def _as_list(value: Any, key: str) -> Any:
    if not isinstance(value, list | tuple) and not getattr(value, "ndim", 0):
        raise InputError(f"expected a list, but found {quoted(value)}.", [key])
    return value


@np.errstate(all="ignore")
def _symmetric(entries: Entries) -> Array:
    """With 0 for a pair that was left out, and NaN for a missing diagonal."""
    values = entries.values
    scale = np.fmax(np.abs(values), np.sqrt(np.abs(np.outer(values.diagonal(), values.diagonal()))))
    for row, column in np.argwhere(np.tril(np.abs(values - values.T) > _ROUNDING * scale))[:1]:
        pair = f"{entries.names[row]} and {entries.names[column]}"
        both = f"{values[row, column]:g} here and {values[column, row]:g} across the diagonal"
        raise entries.error(f"the matrix is not symmetric: {pair} have {both}. Make them equal.", row, column)
    matrix = np.nan_to_num(np.fmax(values, values.T))
    np.fill_diagonal(matrix, values.diagonal())
    return matrix


def _check_conditionals(entries: Entries, matrix: Array, kind: str, marginals: Mapping[str, Any]) -> None:
    """A conditional variable has no one distribution to be correlated by, but given its parents it has a score."""
    for row, name in enumerate(entries.names):
        if isinstance(child := marginals.get(name), Conditional):
            above = ancestors(name, marginals)
            for column in np.flatnonzero(matrix[row]).tolist():
                other, start = entries.names[column], f"{name} is conditional on {', '.join(child.parents)}"
                if other in above:
                    raise entries.error(
                        f"{start}, which already sets its dependence on {other}. Remove this.", row, column
                    )
                if kind != "normal" and other != name and other in marginals:
                    cure = "Only its normal score given them can be correlated: say kind: normal."
                    raise entries.error(f"{start}. {cure}", row, column)


@np.errstate(all="ignore")
def _from_covariance(entries: Entries, matrix: Array, marginals: Mapping[str, Any]) -> Array:
    stds = np.full(len(matrix), np.inf)
    for index, name in enumerate(entries.names):
        if name in marginals and not isinstance(marginals[name], Conditional):
            own, written = np.square(marginals[name].std), matrix[index, index]
            if not np.isfinite(own):
                raise InputError(f"{name} has no finite variance. State a correlation with kind: spearman instead.")
            if abs(written / own - 1) > _VARIANCE_TOLERANCE:
                message = f"the variance of {name} is {written:g} here, but {own:g} by its distribution"
                raise entries.error(f"{message}. Make them agree, or state correlations instead.", index, index)
            stds[index] = np.sqrt(own if np.isnan(written) else written)
    matrix = matrix / stds / stds[:, None]
    np.fill_diagonal(matrix, 1)
    return (matrix + matrix.T) / 2


def _check_range(entries: Entries, matrix: Array) -> None:
    for index in np.flatnonzero(np.abs(matrix.diagonal() - 1) > _ROUNDING)[:1]:
        message = f"the correlation of {entries.names[index]} with itself is 1, not {matrix[index, index]:g}"
        raise entries.error(f"{message}. Check the names, or say kind: covariance if that is meant.", index, index)
    for row, column in np.argwhere(np.tril(np.abs(matrix) > 1 + _ROUNDING, -1))[:1]:
        pair = f"{entries.names[column]} and {entries.names[row]}"
        message = (
            f"a correlation lies between −1 and 1, but that of {pair} comes to {matrix[row, column]:g}. Correct it."
        )
        raise entries.error(message, row, column)
