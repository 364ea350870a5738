"""What can be plotted of a result, and which scale suits the values."""

from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any

from .._plot import Series
from .._result import Result
from .._study.verdict import is_design
from .answer import designed
from .reading import Reading, numbers_in
from .wording import is_number, number

#: A result's value, with the low and high ends of its interval.
Measure = Callable[[Result], tuple[Any, Any, Any]]


def target_line(reading: Reading, level: float | None = None) -> list[Series]:
    if reading.target is None:
        return []
    return [
        Series(f"target β = {number(reading.target, 6)}", (), [reading.target if level is None else level], "guide")
    ]


def solved_for(results: list[Result]) -> list[str]:
    return list(dict.fromkeys(designed(result) for result in results if is_design(result)))


def value_of(name: str) -> Measure:
    return lambda r: (r.details.get("value") if designed(r) == name else None, None, None)


def pf_of(result: Result) -> tuple[Any, Any, Any]:
    low, high = result.interval or (None, None)
    return result.pf, low, high


def beta_of(result: Result) -> tuple[Any, Any, Any]:
    low, high = (-NormalDist().inv_cdf(pf) if 0 < pf < 1 else None for pf in result.interval or (0, 0))
    return result.beta, high, low


def spread_of(result: Result) -> tuple[Any, Any, Any]:
    band = result.details.get("beta_band")
    if not (isinstance(band, tuple) and len(band) == 2):
        return None, None, None
    return numbers_in(result, "point_estimate").get("beta", result.beta), band[0], band[1]


def is_wide(values: Sequence[object]) -> bool:
    """Whether the values need a log axis."""
    positive = [value for value in values if is_number(value) and value > 0]
    return bool(positive) and max(positive) > 12 * min(positive)


def is_geometric(values: Sequence[float]) -> bool:
    """Whether the values crowd towards zero, as those spaced by equal ratios do."""
    values = sorted(set(values))
    return len(values) > 2 and 0 < 20 * values[0] < values[-1] and values[(len(values) - 1) // 2] < values[-1] / 4.4
