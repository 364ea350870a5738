"""Writes a study's results in their folder."""

import contextlib
import logging
import traceback
from pathlib import Path

from .._errors import InputError, RelflowError
from .._report.page import page
from .export import csv_bytes, xlsx_bytes
from .results import FILE_NAME, Results, load, results_file
from .saving import write_whole

REPORT = "report.html"
_log = logging.getLogger("relflow")


def publish(results: Results, folder: Path, xlsx: bool, debug: bool) -> str | None:
    """Save results.json first, since all else can be rebuilt from it. Returns the traceback if the report broke."""
    write_whole(folder / FILE_NAME, results._json.encode())
    # Whatever happens next, an earlier run's report must not pass for this one's.
    with contextlib.suppress(OSError):
        (folder / REPORT).unlink(missing_ok=True)
    try:
        write_tables(results, folder, xlsx)
    except RelflowError as error:
        _log.warning("results.json is saved, but %s", error)
    try:
        write_whole(folder / REPORT, page(results.study, results.results).encode())
    except RelflowError as error:
        _log.warning("results.json is saved, but %s", error)
    except Exception as error:
        if debug:
            raise
        _log.warning("results.json is saved, but the report broke (%s). --debug shows where.", _reason(error))
        return traceback.format_exc()
    return None


def republish(path: Path, xlsx: bool) -> Path:
    """Write the report and the tables again from results.json alone. Returns the report's path."""
    results, file = load(path), results_file(path)
    if not results.results:
        raise InputError("this holds no results. Run the study again.", place=str(file))
    try:
        report = page(results.study, results.results)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError) as error:
        raise InputError(f"this is damaged ({_reason(error)}). Run the study again.", place=str(file)) from error
    write_whole(file.with_name(REPORT), report.encode())
    write_tables(results, file.parent, xlsx)
    return file.with_name(REPORT)


def write_tables(results: Results, folder: Path, xlsx: bool) -> None:
    columns = results._columns()
    write_whole(folder / "results.csv", csv_bytes(columns))
    # A workbook from an earlier run would otherwise lie beside results that it does not match.
    if xlsx or (folder / "results.xlsx").exists():
        write_whole(folder / "results.xlsx", xlsx_bytes(columns))


def _reason(error: Exception) -> str:
    return f"{type(error).__name__}: {str(error)[:200]}"
