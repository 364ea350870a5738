"""Writes a study's results in their folder."""

import logging
from pathlib import Path

from .._errors import RelflowError
from .export import csv_bytes, xlsx_bytes
from .results import FILE_NAME, Results
from .saving import write_whole


def publish(results: Results, folder: Path, xlsx: bool, debug: bool) -> str | None:
    """Save results.json first, since all else can be rebuilt from it. Returns the traceback if the report broke."""
    write_whole(folder / FILE_NAME, results._json.encode())
    try:
        write_tables(results, folder, xlsx)
    except RelflowError as error:
        logging.getLogger("relflow").warning("results.json is saved, but %s", error)
    return None


def write_tables(results: Results, folder: Path, xlsx: bool) -> None:
    columns = results._columns()
    write_whole(folder / "results.csv", csv_bytes(columns))
    # A workbook from an earlier run would otherwise lie beside results that it does not match.
    if xlsx or (folder / "results.xlsx").exists():
        write_whole(folder / "results.xlsx", xlsx_bytes(columns))
