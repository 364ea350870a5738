"""Lays out a method's details by their shape alone, so that any plugin's read well."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..markup import Markup
from ..tables import MOST_ROWS, table
from ..wording import index, is_number, number, percent, probability, shortened, text_of

_MOST_DETAILS = 60
#: A mapping of no more entries than this fits on a line.
_FEW = 6
_WORDS = {"beta": "β", "alpha": "α", "cov": "CoV", "form": "FORM", "gaussian": "Gaussian", "ditlevsen": "Ditlevsen"}
_WHOLE = {"d_beta": "∂β / ∂value", "d_pf": "∂pf / ∂value", "sigma_beta": "Std of β", "r_hat": "R-hat"}
_PROBABILITY = re.compile(r"(^|_)(pf|bounds|interval|formulas)($|_)")
_THREE_PLACES = re.compile(r"(^|_)(beta|beta_band|alpha|correlation)$")

Row = Mapping[str, Any]


def described(details: Row) -> tuple[list[tuple[str, str]], list[Markup | None]]:
    """The details that fit on a line, and tables of the others. Mappings with the same keys share a table."""
    simple: list[tuple[str, str]] = []
    tables: list[Markup | None] = []
    alike: dict[tuple[str, ...], dict[str, Row]] = {}
    for key, value in list(details.items())[:_MOST_DETAILS]:
        rows = list(value.values()) if isinstance(value, Mapping) else value
        if shares := _lone_column(value):
            simple.append((f"{_title(key)}, {shares[0]}", _line(*shares)))
        elif isinstance(rows, list | tuple) and rows and all(isinstance(row, Mapping) for row in rows):
            tables.extend(_records(key, list(value) if isinstance(value, Mapping) else None, rows))
        elif isinstance(value, Mapping) and value:
            alike.setdefault(tuple(value), {})[key] = value
        elif value is not None:
            simple.append((_title(key), _value(key, value)))
    for names, columns in alike.items():
        if len(columns) == 1 and len(names) <= 2 * _FEW:
            simple += [(_title(key), _line(key, value)) for key, value in columns.items()]
        else:
            rows = [[name, *(_value(key, column[name]) for key, column in columns.items())] for name in names]
            tables.append(table(["Name", *map(_title, columns)], rows))
    if len(details) > _MOST_DETAILS:
        simple.append(("More", f"results.json has {number(len(details) - _MOST_DETAILS)} more details."))
    return simple, tables


def _lone_column(value: object) -> tuple[str, Row] | None:
    """A few records that hold one and the same thing need no table."""
    if not (isinstance(value, Mapping) and len(value) <= _FEW and all(isinstance(v, Mapping) for v in value.values())):
        return None
    keys = list({key for row in value.values() for key in row})
    return (keys[0], {name: row.get(keys[0]) for name, row in value.items()}) if len(keys) == 1 else None


def _records(title: str, names: list[str] | None, rows: Sequence[Row]) -> list[Markup | None]:
    """A row for each record. What a record holds for each variable gets a table of its own, a column a record."""
    keys = list(dict.fromkeys(key for row in rows[:MOST_ROWS] for key in row))
    nested = [key for key in keys if any(isinstance(row.get(key), Mapping) for row in rows[:MOST_ROWS])]
    flat = [key for key in keys if key not in nested]
    if nested and "iteration" in flat:
        return [_iterations(title, rows, flat, nested)]
    if nested and names is None:
        names = [f"No. {place}" for place in range(1, len(rows) + 1)]
    is_matrix = names is not None and set(flat) <= set(names)
    lines = [[_value(title if is_matrix else key, row.get(key)) for key in flat] for row in rows]
    header = flat if is_matrix else list(map(_title, flat))
    words = [place for place, key in enumerate(flat) if isinstance(rows[0].get(key), str | tuple)]
    if names is None:
        return [table(header, lines, words, _title(title))] if flat else []
    lines = [[name, *line] for name, line in zip(names, lines, strict=True)]
    first = table(["", *header], lines, [0, *(place + 1 for place in words)], _title(title)) if flat else None
    return [first, *(_by_variable(key, names, rows) for key in nested[:_FEW])]


def _by_variable(key: str, names: list[str], rows: Sequence[Row]) -> Markup | None:
    columns = [_inner(row, key) for row in rows[:MOST_ROWS]]
    variables = dict.fromkeys(name for column in columns for name in column)
    lines = [[name, *(_value(key, column.get(name)) for column in columns)] for name in variables]
    return table(["", *names[:MOST_ROWS]], lines, caption=f"{_title(key)} of each")


def _iterations(title: str, rows: Sequence[Row], flat: list[str], nested: list[str]) -> Markup | None:
    """As a hand calculation is set out: within each iteration, a row for each variable."""
    lines: list[list[object]] = []
    for row in rows:
        start = [_value(key, row.get(key)) for key in flat]
        for name in dict.fromkeys(name for key in nested for name in _inner(row, key)) or [""]:
            lines.append([*start, name, *(_value(key, _inner(row, key).get(name)) for key in nested)])
            start = [""] * len(start)
    return table([*map(_title, flat), "Variable", *map(_title, nested)], lines, [len(flat)], _title(title))


def _inner(row: Row, key: str) -> Row:
    return found if isinstance(found := row.get(key), Mapping) else {}


def _line(key: str, mapping: Row) -> str:
    if "pf" in mapping:
        return "; ".join(f"{_WORDS.get(n, n)} = {_value(n, v)}" for n, v in mapping.items() if v not in (None, ()))
    return "; ".join(f"{name} = {_value(key, value)}" for name, value in mapping.items())


def _value(key: str, value: Any) -> str:
    is_probability = _PROBABILITY.search(key) and key not in _WHOLE
    if isinstance(value, tuple) and len(value) == 2 and re.search("bounds|band|interval|support", key):
        return " to ".join(_value(key, end) for end in value)
    if is_probability and is_number(value) and 0 <= value <= 1:
        return probability(value)
    if isinstance(value, float) and key in ("share", "importance") and 0 <= value <= 1:
        return percent(value)
    if isinstance(value, float) and _THREE_PLACES.search(key) and key not in _WHOLE and abs(value) < 100:
        return index(value)
    return text_of(value, 6 if key == "value" else 4)


def _title(key: str) -> str:
    text = _WHOLE.get(key) or " ".join(_WORDS.get(word, word) for word in shortened(key, 80).split("_"))
    is_symbol = len(key) < 3 or not text[:1].isascii() or text.startswith("pf") or not key.islower()
    return text if is_symbol else text[:1].upper() + text[1:]
