"""Correlation coefficients in a table: a row for each pair, or a matrix with the names along its top."""

from collections.abc import Callable, Collection

from ..._tables import Table
from ..._tables.header import speller, without_unit
from ..._tables.variables import is_note
from .entries import Entries
from .layouts import Reader

#: Gives the study's own spelling of a name.
Spell = Callable[[str], str]


def read_coefficients(table: Table, reader: Reader) -> Entries:
    known = {*reader.marginals, *reader.constants}
    spelt = speller(known)

    def spell(text: str) -> str:
        return spelt(without_unit(text))

    if not len(table):
        raise table.error("there are no coefficients below the header. Add a row for each pair.")
    columns = [at for at, text in enumerate(table.columns) if not at or spell(text) in known or not is_note(text)]
    if order := _order_of_pairs(table, columns, reader.marginals):
        return _pairs(table, order, reader, spell)
    if not table.has_header:
        raise table.error("put the variables' names in a row above the matrix, or give a row for each pair.")
    labelled = len(columns) > len(table) or spell(table.columns[0]) not in known
    return _matrix(table, columns[labelled:], labelled, reader, spell)


def _order_of_pairs(table: Table, columns: list[int], variables: Collection[str]) -> list[int] | None:
    """The columns of the two names and of the coefficient. None for a matrix, whose rows have one name at most."""
    if len(columns) != 3:
        return None
    first, second, third = (table.value(0, at) for at in columns)
    if isinstance(first, str) and isinstance(second, str):
        return columns
    for value, names in ((first, (second, third)), (second, (first, third))):
        if isinstance(value, float) and all(name in variables for name in names):
            return sorted(columns, key=lambda at: isinstance(table.value(0, at), float))
    return None


def _pairs(table: Table, order: list[int], reader: Reader, spell: Spell) -> Entries:
    first, second, coefficient = order
    rows = [
        [spell(table.text(row, first)), spell(table.text(row, second)), table._quantity(row, coefficient)]
        for row in range(len(table))
    ]
    return reader.pairs(rows, lambda message, row, at: table.error(message, row, None if at is None else order[at]))


def _matrix(table: Table, columns: list[int], labelled: bool, reader: Reader, spell: Spell) -> Entries:
    headers = [spell(table.columns[at]) for at in columns]
    names = reader.names(headers, lambda message, at, _: table.error(message, None, columns[at]))
    labels = names
    if labelled:
        labels = reader.names([*map(spell, table.texts(0))], lambda message, row, _: table.error(message, row, 0))
    if len(table) != len(names) or sorted(labels) != sorted(names):
        raise table.error("the matrix needs one row for each name along its top, and no other.")
    row_of = {label: row for row, label in enumerate(labels)}
    cells = [[table._quantity(row_of[name], at) for at in columns] for name in names]
    return reader.matrix(names, cells, lambda message, i, j: table.error(message, row_of[names[i]], columns[j or 0]))
