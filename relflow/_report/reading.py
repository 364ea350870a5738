"""A study's results, sorted into what the report speaks of."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from .._result import Result
from .answer import answer_of
from .wording import is_number


class Reading:
    def __init__(self, study: Mapping[str, Any], results: Sequence[Result]) -> None:
        self.study = study
        self.target: float | None = study.get("target_beta")
        self.complete: bool = study.get("complete", True)
        self.steps = {step["name"]: step for step in study.get("steps") or ()}
        self.inputs = {row["name"]: row for key in ("variables", "parameters") for row in study.get(key) or ()}
        self.dependent = bool(study.get("dependence")) or any(r["kind"] == "conditional" for r in self.inputs.values())
        self.answers = [answer_of(case, self.steps, self.target) for case in _cases(results)]
        self.swept = bool(results[0].case)
        #: The only case, or the one of a sweep that governs.
        self.focus = max(self.answers, key=lambda answer: answer.gravity)

    def unit(self, key: str) -> str:
        """That of a variable or parameter, which its mean and std share."""
        name, _, part = key.partition(".")
        return str(self.inputs.get(name, {}).get("unit") or "") if part in ("", "mean", "std", "value") else ""

    def labelled(self, key: str) -> str:
        return f"{key} [{unit}]" if (unit := self.unit(key)) else key

    def sources(self, key: str) -> list[Result]:
        """The results of the governing case that give a number for each variable under ``key``, the answer's first."""
        focus = self.focus
        found = [result for result in focus.results if numbers_in(result, key)]
        return sorted(found, key=lambda result: (not focus.rests_on(result), result is not focus.lead))

    @cached_property
    def design_source(self) -> Result | None:
        """The result whose design point is shown: of those that bear on the answer, a trusted one with most to say."""

        def rank(result: Result) -> tuple[bool, ...]:
            lacks = (key not in result.details for key in ("partial_factors", "alpha", "design_point"))
            return not self.focus.rests_on(result), result.status != "ok", *lacks

        return min(self.sources("design_point"), key=rank, default=None)


def numbers_in(result: Result, key: str) -> dict[str, float]:
    """Any plugin may use any key for anything, so the shape of a detail is never taken for granted."""
    found = result.details.get(key)
    if found is None and key == "design_point":  # a sampler lists those that it was centred on
        found = next((row.get(key) for row in rows_in(result, "design_points")), None)
    return {name: value for name, value in found.items() if is_number(value)} if isinstance(found, Mapping) else {}


def rows_in(result: Result, key: str) -> Sequence[Mapping[str, Any]]:
    found = result.details.get(key)
    return found if isinstance(found, tuple) and all(isinstance(row, Mapping) for row in found) else ()


def _cases(results: Sequence[Result]) -> Iterator[list[Result]]:
    """A table may hold the same case twice, so a case also ends where a step comes round again."""
    for _, group in itertools.groupby(results, lambda result: result.case):
        case: dict[str, Result] = {}
        for result in group:
            if result.step in case:
                yield list(case.values())
                case = {}
            case[result.step] = result
        yield list(case.values())
