"""A table with a row for each case of a sweep."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._tables.header import folded, speller, without_unit
from .._tables.numerals import STD_IN_PER_CENT
from .._tables.reading import read_known_table
from .._tables.table import TOTALS
from .._tables.variables import is_note
from .case import Case

#: Names a case, and changes nothing.
LABELS = ("case", "name", "label", "工况")


class CaseTable:
    """Columns of ``pinned`` keys are passed over, as columns of notes are."""

    def __init__(self, path: Path, base: Case, pinned: Collection[str]) -> None:
        owners = {*base.inputs, *(step.name for step in base.steps)}
        self._spelt = speller(owners)
        self._table = table = read_known_table(path, lambda header: self._key_of(header).partition(".")[0] in owners)
        self._columns: dict[str, int] = {}
        self.labels: list[str] = []
        for position, key in enumerate(map(self._key_of, table.columns)):
            if key not in owners and folded(key) in LABELS:
                self.labels.append(key)
            elif key in pinned or (key not in owners and is_note(key)):
                continue
            else:
                self._check_column(position, key, base)
            if self._columns.setdefault(key, position) != position:
                raise table.error(f"{key!r} has two columns. Remove one.", None, position)

    def __len__(self) -> int:
        return len(self._table)

    def cases(self) -> list[dict[str, Any]]:
        self._table._refuse_summaries(TOTALS)
        return [{key: self._cell(row, key) for key in self._columns} for row in range(len(self))]

    def error(self, message: str, row: int | None, key: str | None) -> InputError:
        return self._table.error(message, row, self._columns.get(key or ""))

    def _key_of(self, header: str) -> str:
        owner, dot, option = without_unit(header).partition(".")
        return self._spelt(owner) + dot + option.lower()

    def _check_column(self, position: int, key: str, base: Case) -> None:
        if not self._table.has_header or not key:
            message = "each column needs a header that says what it sets, such as P or d.mean."
            raise self._table.error(message, 0 if len(self) else None, position)
        try:
            base.target(key)
        except InputError as error:
            raise self._table.error(error.message, None, position) from None

    def _cell(self, row: int, key: str) -> Any:
        table, position = self._table, self._columns[key]
        if key in self.labels:
            return table.text(row, position)
        value = table._quantity(row, position)
        if isinstance(value, str):
            return {"true": True, "false": False}.get(value.lower(), value)
        if key.endswith(".std") and table._is_in_per_cent(row, position):
            raise table.error(STD_IN_PER_CENT, row, position)
        if value is not None and (key.lower().rpartition(".")[2].startswith("cov") or key.endswith(".target_cov")):
            return table._share(row, position)
        return table.number(row, position)
