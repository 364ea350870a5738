"""Results as a tidy table: a row for each case and step."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from .._result import Result
from .verdict import verdict

#: Columns that hold a number or nothing.
FIGURES = ("pf", "beta", "cov", "pf_low", "pf_high")
_LONGEST_CELL = 32_767
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

Columns = dict[str, list[Any]]


def tidy(results: Sequence[Result], target_beta: float | None) -> Columns:
    own: Columns = {name: [getattr(result, name) for result in results] for name in ("step", "method", "status")}
    own |= {name: [_finite(getattr(result, name)) for result in results] for name in FIGURES[:3]}
    own["pf_low"] = [result.interval[0] if result.interval else None for result in results]
    own["pf_high"] = [result.interval[1] if result.interval else None for result in results]
    own |= {name: [getattr(result, name) for result in results] for name in ("calls", "reused")}
    if any("value" in result.details for result in results):
        own["value"] = [_flat(result.details.get("value")) for result in results]
    if target_beta is not None:
        own["target"] = [verdict(result, target_beta) for result in results]
    own["warnings"] = [" ".join(result.warnings) for result in results]
    keys = dict.fromkeys(key for result in results for key in result.case)
    # A parameter may well be called beta.
    return {f"case.{key}" if key in own else key: [_flat(r.case.get(key)) for r in results] for key in keys} | own


def csv_bytes(columns: Columns) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in _rows(columns))
    # Without a byte-order mark Excel reads the file in the local code page; with one, other tools misread a header.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def xlsx_bytes(columns: Columns) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def as_text(text: str) -> Any:
        cell = WriteOnlyCell(sheet, _UNPRINTABLE.sub(" ", text)[:_LONGEST_CELL])
        cell.data_type = "s"  # openpyxl takes text that begins with = for a formula
        return cell

    for row in _rows(columns):
        sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _rows(columns: Columns) -> list[Sequence[Any]]:
    return [list(columns), *zip(*columns.values(), strict=True)]


def _csv_cell(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = _UNPRINTABLE.sub(" ", cell)
    return f"'{text}" if _FORMULA.match(text) else text


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _flat(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, Mapping | list | tuple) else value
