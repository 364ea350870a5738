"""Whether a result reaches the study's target β."""

import math
from typing import Literal

from .._result import Result

Verdict = Literal["met", "not met", "undecided"]


def verdict(result: Result, target_beta: float) -> Verdict | None:
    """Only a result that is ``ok``, with all of its interval on one side of the target, decides."""
    if result.pf is None or is_design(result):  # a design step meets its own target by construction
        return None
    low, high = result.interval or (result.pf, result.pf)
    allowed = allowed_pf(target_beta)
    if result.status != "ok" or low <= allowed < high:
        return "undecided"
    return "met" if high <= allowed else "not met"


def allowed_pf(target_beta: float) -> float:
    return math.erfc(target_beta / math.sqrt(2)) / 2


def is_design(result: Result) -> bool:
    return "value" in result.details
