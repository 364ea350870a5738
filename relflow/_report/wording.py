"""Numbers and values as an engineer writes them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeGuard

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_ITEMS = 24
_MOST_CHARACTERS = 2000
_LABELS = ("case", "name", "label", "工况")
NOTHING = "–"


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308


def power(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def number(value: float, digits: int = 4) -> str:
    if value and not 1e-3 <= abs(value) < (1e12 if isinstance(value, int) else 1e6):
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):.{digits}g}\u00a0×\u00a0{power(int(exponent))}"
    elif abs(value) >= 9999.5:
        places = 0 if isinstance(value, int) else max(digits - len(f"{abs(value):.0f}"), 0)
        text = f"{value:,.{places}f}"
        text = text.rstrip("0").rstrip(".") if places else text
    else:
        whole = len(f"{abs(value):.0f}")  # with fewer digits than these, Python would write an exponent
        text = f"{value:.{max(digits, whole)}g}" if value else "0"
    return text.replace("-", "−")


def probability(pf: float | None) -> str:
    if pf is None:
        return NOTHING
    if pf in (0, 1):
        return f"{pf:.0f}"
    if pf >= 0.9995:  # three digits would claim certainty
        return f"{pf:.6f}".rstrip("0") if pf < 0.999999 else f"1\u00a0−\u00a0{probability(1 - pf)}"
    mantissa, exponent = f"{pf:.2e}".split("e")
    return f"{pf:#.3g}" if int(exponent) >= -2 else f"{mantissa}\u00a0×\u00a0{power(int(exponent))}"


def interval(bounds: Sequence[float] | None) -> str:
    return span(*map(probability, bounds)) if bounds else NOTHING


def span(low: str, high: str) -> str:
    return "within rounding" if low == high else f"{low} to {high}"


def index(beta: float | None, target: float | None = None) -> str:
    """With more places where three would round a β that misses the target onto it."""
    if beta is None:
        return NOTHING
    if math.isinf(beta):
        return "∞" if beta > 0 else "−∞"
    places = 3
    while target is not None and beta < target <= round(beta, places) and places < 9:
        places += 1
    return f"{beta:z.{places}f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{100 * share:z.1f}\u00a0%".replace("-", "−")


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def text_of(value: Any, digits: int = 4) -> str:
    """Any value that JSON can hold, on one line."""
    if value is None:
        return NOTHING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if is_number(value):
        return number(value, digits)
    if isinstance(value, Mapping):
        items = [f"{key}: {_inner(item, digits)}" for key, item in list(value.items())[: _MOST_ITEMS + 1]]
    elif isinstance(value, list | tuple):
        items = [_inner(item, digits) for item in value[: _MOST_ITEMS + 1]]
    else:
        return shortened(str(value), _MOST_CHARACTERS)
    return shortened(listed(items, len(value)), _MOST_CHARACTERS)


def listed(items: Sequence[str], total: int | None = None, most: int = _MOST_ITEMS) -> str:
    more = (len(items) if total is None else total) - most
    separator = "; " if any("," in item for item in items[:most]) else ", "
    return separator.join(items[:most]) + (f" and {more:,} more" if more > 0 else "")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def named(*names: str, most: int = 5) -> str:
    """Quoted, since a step called form or spread would read as a word of the sentence."""
    quoted = [f"“{name}”" for name in names]
    return f"{listed(quoted[:-1])} and {quoted[-1]}" if 1 < len(quoted) <= most else listed(quoted, most=most)


def case_label(case: Mapping[str, Any]) -> str | None:
    return next((key for key in _LABELS if isinstance(case.get(key), str)), None)


def case_text(case: Mapping[str, Any]) -> str:
    label = case_label(case)
    values = listed([f"{key}\u00a0=\u00a0{text_of(value, 6)}" for key, value in case.items() if key != label])
    return values if label is None else named(case[label]) + (f" ({values})" if values else "")


def _inner(value: Any, digits: int) -> str:
    return f"({text_of(value, digits)})" if isinstance(value, Mapping | list | tuple) else text_of(value, digits)
