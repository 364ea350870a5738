"""A table with a row for each variable, turned into the mapping that a study file would hold."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._errors import InputError, quoted
from .cells import SPREADSHEET_ERROR
from .header import folded, without_unit
from .numerals import STD_IN_PER_CENT
from .reading import read_known_table
from .table import Table

_MOST_ROWS = 20_000
_MOST_COLUMNS = 100
_NOTE = "note"
_SPELLINGS = {
    "name": "variable, variables, variable name, var, symbol, 名称, 变量, 变量名, 变量名称, 随机变量, 符号",
    "dist": "distribution, distribution type, distr, family, type, verteilung, 分布, 分布类型, 概率分布, 类型",
    "mean": "mean value, average, avg, expected value, mittelwert, 均值, 平均值, 期望",
    "std": "sd, stdev, stddev, standard deviation, standardabweichung, 标准差, 均方差",
    "cov": "cv, coefficient of variation, coeff of variation, variationskoeffizient, 变异系数",
    "lower": "min, minimum, lower bound, lower limit, 下限, 下界",
    "upper": "max, maximum, upper bound, upper limit, 上限, 上界",
    "value": "取值",
    "unit": "units, einheit, 单位",
    "maximum_of": "",
    "truncate_low": "truncate lower",
    "truncate_high": "truncate upper",
    "file": "data, data file",
    "column": "data column",
    _NOTE: "notes, description, comment, comments, remark, remarks, source, reference, no, nr, id, #, "
    "说明, 备注, 描述, 含义, 序号",
}
_KEY_OF = {folded(word): key for key, words in _SPELLINGS.items() for word in (key, *words.split(", ")) if word}
_WORDS = {"dist", "unit", "file", "column"}
_NOT_GIVEN = {"", "-", "–", "—", "/", "n/a"}


@contextmanager
def variables_table(path: Path) -> Iterator[dict[str, Any]]:
    """The specs in a table of variables. An InputError raised in the block is given its cell."""
    table, columns, rows = _read(path)
    specs = {name: _spec(table, columns, row) for name, row in rows.items()}
    try:
        yield specs
    except InputError as error:
        section, name, key = (*error.path, None, None, None)[:3]
        if error.place is None and section == "variables" and isinstance(name, str) and name in rows:
            column = columns.get(str(key), columns["name"])
            error.place = table.error("", rows[name], column).place
        raise


def is_note(header: str) -> bool:
    """Whether a column is there for the reader alone."""
    return _KEY_OF.get(folded(header)) == _NOTE


def _read(path: Path) -> tuple[Table, dict[str, int], dict[str, int]]:
    try:
        table = read_known_table(path, lambda header: folded(header) in _KEY_OF)
    except InputError as error:
        error.path = () if error.place else ("variables",)
        raise
    if len(table) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
        raise table.error(f"a table of variables may have {_MOST_ROWS:,} rows and {_MOST_COLUMNS} columns at most.")
    columns = _columns(table)
    return table, columns, _rows(table, columns)


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for position, header in enumerate(table.columns):
        key = _KEY_OF.get(folded(header)) or re.sub(r"[\s-]+", "_", without_unit(header).lower())
        if key and key != _NOTE and columns.setdefault(key, position) != position:
            other = table.columns[columns[key]]
            raise table.error(f"{other!r} and {header!r} both mean {key!r}. Remove one.", None, position)
    for key in ("name", "dist"):
        if key not in columns:
            raise table.error(f"no column is headed {key!r}. Begin with a row such as: name, dist, mean, std.")
    return columns


def _rows(table: Table, columns: dict[str, int]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, name in enumerate(table.texts(columns["name"])):
        is_comment = name.startswith("#") and not SPREADSHEET_ERROR.fullmatch(name)
        if is_comment or not any(table.text(row, position) for position in columns.values()):
            continue
        if not name:
            raise table.error("this variable has no name. Give it one.", row, columns["name"])
        if rows.setdefault(name, row) != row:
            raise table.error(f"{quoted(name)} is listed twice. Rename or delete one.", row, columns["name"])
    if not rows:
        raise table.error("there are no variables below the header. Add a row for each.")
    return rows


def _spec(table: Table, columns: dict[str, int], row: int) -> dict[str, Any]:
    spec: dict[str, Any] = {}
    for key, position in columns.items():
        text = table.text(row, position)
        if key != "name" and text.lower() not in _NOT_GIVEN:
            spec[key] = text if key in _WORDS else _parameter(table, row, position, key)
    if "mean" in spec and "std" in spec and table._is_in_per_cent(row, columns["std"]):
        _check_per_cent(table, row, columns["mean"], columns["std"])
    if "truncate_low" in spec or "truncate_high" in spec:
        spec["truncate"] = [spec.pop("truncate_low", None), spec.pop("truncate_high", None)]
    if "file" in spec:
        spec["data"] = {key: spec.pop(key) for key in ("file", "column") if key in spec}
    return spec


def _check_per_cent(table: Table, row: int, mean: int, std: int) -> None:
    """A sign in a cell divides it by 100, while one in a header is a unit, and is not converted."""
    if not table._is_in_per_cent(row, mean):
        raise table.error(STD_IN_PER_CENT, row, std)
    if table._has_percent_sign(row, mean) != table._has_percent_sign(row, std):
        raise table.error("only one of mean and std has a % sign in its cell. Give it to both, or neither.", row, std)


def _parameter(table: Table, row: int, position: int, key: str) -> Any:
    if key == "truncate":
        return _pair(table, row, position)
    value = table._quantity(row, position)
    if not isinstance(value, float):
        return value
    if key == "cov":
        return table._share(row, position)
    return int(value) if key == "maximum_of" and value.is_integer() else value


def _pair(table: Table, row: int, position: int) -> list[str | None]:
    text = table.text(row, position)
    bounds = text[1:-1].split(",") if text.startswith("[") and text.endswith("]") else []
    if len(bounds) != 2:
        raise table.error("write [low, high], or use the columns truncate_low and truncate_high.", row, position)
    return [_bound(bound.strip()) for bound in bounds]


def _bound(text: str) -> Any:
    try:
        return float(text.replace(".inf", "inf"))
    except ValueError:
        return None if text in ("", "null") else text
