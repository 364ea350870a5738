"""Which of a case's results is the answer, and what the others say of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._result import Result
from .._study.verdict import Verdict, allowed_pf, is_design, verdict

#: Two measured estimates disagree beyond this many 95 % half-widths of their difference: one time in 1000 by chance.
_BEYOND_CHANCE = 1.68
#: No smaller ratio between two measured estimates is worth a reader's worry, however precise they claim to be.
_LEAST_RATIO = 1.05
#: A method that cannot measure its error is allowed this ratio.
APPROXIMATE_RATIO = 1.5
#: Options that say how a step with inputs of its own computes, and not what.
_HOW = ("approach", "load", "samples", "target_cov", "max_calls")
_SEVERITY = (None, "met", "undecided", "not met")

Steps = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Answer:
    #: All the results of the case.
    results: Sequence[Result]
    #: Those that estimate the same probability as the answer.
    peers: Sequence[Result]
    target: float | None
    #: How many different sets of inputs the final steps have.
    questions: int = 1
    #: The steps that were to spread the uncertain parameters, if they all failed.
    unspread: Sequence[str] = ()

    @cached_property
    def lead(self) -> Result | None:
        """A trusted result before a doubtful one, a measured error before none, then the tightest or the highest pf."""
        return min((result for result in self.peers if result.pf is not None), key=_rank, default=None)

    @cached_property
    def disputes(self) -> list[Result]:
        return [other for other in self.peers if self.lead and _contradicts(other, self.lead)]

    @cached_property
    def verdict(self) -> Verdict | None:
        if self.lead is None or self.target is None:
            return None
        own = verdict(self.lead, self.target)
        if own == "met" and self.unspread:
            return "undecided"
        measured = [other for other in self.peers if other.interval and other.status == "ok"]
        opposed = any({own, verdict(other, self.target)} == {"met", "not met"} for other in measured)
        if own and (opposed or any(verdict(other, self.target) != own for other in self.disputes)):
            return "undecided"
        return own

    def rests_on(self, result: Result) -> bool:
        return any(peer is result for peer in self.peers)

    @property
    def trusted(self) -> bool:
        return self.lead is not None and self.lead.status == "ok" and not self.disputes and not self.unspread

    @property
    def standing(self) -> str:
        """A status, or "disputed" for an ok answer that another step contradicts."""
        if self.lead is None:
            return max((result.status for result in self.peers), key=("ok", "doubtful", "failed").index)
        if self.lead.status == "ok" and not self.trusted:
            return "disputed" if self.disputes else "doubtful"
        return self.lead.status

    @property
    def is_narrow(self) -> bool:
        """Whether the target is met by less than a method with no interval may be off by."""
        if self.lead is None or self.lead.interval or self.target is None:
            return False
        return APPROXIMATE_RATIO * (self.lead.pf or 0) > allowed_pf(self.target)

    @property
    def is_design(self) -> bool:
        return self.lead is not None and is_design(self.lead)

    @property
    def gravity(self) -> tuple[int, float]:
        """The greatest of several answers governs. A design's pf is its target, and so ranks nothing."""
        pf = -1 if self.lead is None else 0 if self.is_design else self.lead.pf or 0.0
        return _SEVERITY.index(self.verdict), pf


def designed(result: Result) -> str:
    """The name of what a design step solved for."""
    return str(result.details.get("solve_for", "value"))


def answer_of(results: Sequence[Result], steps: Steps, target: float | None) -> Answer:
    """The answer is about the problem as the last design or updating step left it."""
    changes = [n for n, result in enumerate(results) if steps.get(result.step, {}).get("changes_problem")]
    groups: dict[str, list[Result]] = {}
    for result in results[max(changes, default=0) :]:
        groups.setdefault(_question(steps.get(result.step, {})), []).append(result)
    shared = groups.get("", [])
    # Holding uncertain parameters at their means understates pf, so a result that spreads them is the answer.
    if spread := [result for result in shared if "point_estimate" in result.details and result.pf is not None]:
        groups[""] = spread
    failed = [result.step for result in shared if result.status == "failed" and not spread]
    unspread = [name for name in failed if steps.get(name, {}).get("handles_uncertain")]
    answers = {
        key: Answer(results, peers, target, len(groups), () if key else unspread) for key, peers in groups.items()
    }
    if len(answers) == 1:
        return answers.popitem()[1]

    def weight(key: str) -> tuple[object, ...]:
        severity, pf = answers[key].gravity
        return severity, pf >= 0, not key, pf

    return answers[max(answers, key=weight)]


def _question(step: Mapping[str, Any]) -> str:
    """Empty for the study's limit state. A step that needs none brings its inputs in its options."""
    if step.get("needs_limit_state", True) or step.get("changes_problem"):
        return ""
    return repr(sorted((key, value) for key, value in step["options"].items() if key not in _HOW))


def _rank(result: Result) -> tuple[bool, bool, bool, float]:
    low, high = result.interval or (0, 0)
    spread = high / low if low else math.inf
    return result.status != "ok", not low, is_design(result), spread if low else -(result.pf or 0)


def _contradicts(other: Result, lead: Result) -> bool:
    if other.pf is None or lead.pf is None or other is lead:
        return False
    # A doubtful result has explained itself. But failures that it has seen count, whatever else is wrong with it.
    if other.status != "ok" and lead.status == "ok" and not (other.interval and other.pf > lead.pf):
        return False
    lower, upper = sorted((other, lead), key=lambda result: result.pf or 0)
    small, large = lower.pf or 0, upper.pf or 0
    top, bottom = lower.interval[1] if lower.interval else small, upper.interval[0] if upper.interval else large
    if not (lower.interval and upper.interval):
        return bottom > APPROXIMATE_RATIO * top
    if bottom <= top or not small:
        return bottom > top
    chance = _BEYOND_CHANCE * math.hypot(math.log(max(top / small, 1)), math.log(large / bottom))
    return math.log(large / small) > max(chance, math.log(_LEAST_RATIO))
