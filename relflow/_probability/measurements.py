"""The measurements that a variable's ``data`` points to."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import Field

from .._arrays import Array
from .._errors import InputError, inside
from .._options import Options, mapping, validate
from .files import table_at
from .values import read_number

MIN_VALUES = 5


class Data(Options):
    """The keys under ``data``."""

    file: Path | None = Field(None, description="A CSV or XLSX table.")
    column: str | int | None = Field(None, description="The column's header; not needed if there is only one.")
    sheet: str | None = Field(None, description="The workbook's sheet.")
    values: Any = Field(None, description="The measurements themselves, in place of a file.")
    method: Literal["likelihood", "moments"] = Field("likelihood", description="How the parameters are estimated.")


def read_measurements(spec: Any, folder: Path) -> tuple[Array, str]:
    """The values in rising order, and the method of fitting."""
    if isinstance(spec, str | Path):
        spec = {"file": spec}
    elif _is_sequence(spec):
        spec = {"values": spec}
    data = validate(Data, mapping(spec, "{file: tests.csv, column: strength}"))
    if data.file is not None and data.values is None:
        values = _in_table(folder / data.file, data)
    elif data.file is None and _is_sequence(data.values):
        values = np.array([_number(index, value) for index, value in enumerate(data.values)])
    else:
        raise InputError("give either a file and its column, or a list of values.")
    if len(values) < MIN_VALUES:
        raise InputError(
            f"a fit needs at least {MIN_VALUES} values, but there are {len(values)}. Give mean and std instead."
        )
    if values.min() == values.max():
        raise InputError(f"every value is {values[0]:g}, so there is no spread to fit. Make it a constant.")
    if not 1e-150 < np.abs(values).max() < 1e150:
        raise InputError("these values are too large or too small to square. Change their unit.")
    return np.sort(values), data.method


def _is_sequence(spec: object) -> bool:
    return isinstance(spec, list | tuple) or getattr(spec, "ndim", None) == 1


def _number(index: int, value: object) -> float:
    with inside("values", index):
        return read_number(value, {})


def _in_table(path: Path, data: Data) -> Array:
    with inside("file"):
        table = table_at(path, data.sheet)
    if data.column is None and len(table.columns) > 1:
        raise InputError(f"add the key 'column', naming one of: {', '.join(table.columns[:12])}.")
    with inside("column"):
        return table.numbers(0 if data.column is None else str(data.column), skip_empty=True)
