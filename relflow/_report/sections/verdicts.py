"""The two boxes under the answer: does it pass, and can it be trusted?"""

import math
from collections import Counter
from typing import Any

from ..._result import Result
from ..._study.verdict import allowed_pf, is_design
from ..answer import APPROXIMATE_RATIO, Answer
from ..blocks import bullets, prose
from ..markup import Markup, tag
from ..reading import Reading
from ..wording import count, index, named, number, probability

_MOST_REASONS = 5


def box(tone: str, title: str, *reasons: str, name: str | None = None) -> Markup:
    shown: list[object] = [prose(reason) for reason in reasons if reason]
    if len(shown) > _MOST_REASONS + 1:
        shown[_MOST_REASONS:] = [f"There are {len(shown) - _MOST_REASONS} more remarks under the steps below."]
    body = bullets(shown) if len(shown) > 1 else tag("p", shown)
    return tag("div", tag("h3", title), body, class_=f"box {tone}", id=name)


def target_box(reading: Reading) -> Markup | None:
    if reading.target is None:
        return None
    target = f"the target β = {number(reading.target, 6)}"
    verdicts = Counter(answer.verdict for answer in reading.answers)
    reason = _tally(verdicts) if reading.swept else _why(reading.focus, reading.target)
    if designs := [result.step for result in reading.focus.results if is_design(result)]:
        reason += f" This is for the design that {named(*designs)} found, not for the inputs as written."
    if verdicts["not met"]:
        return box("bad", f"Fails: {target} is not met", reason, name="target")
    if set(verdicts) != {"met"}:
        return box("wary", f"Undecided against {target}", reason, name="target")
    if not reading.complete:
        return box("wary", f"Undecided against {target}", "It is met so far, but the run is unfinished.", name="target")
    if not all(answer.trusted for answer in reading.answers):
        return box("wary", f"Meets {target}, but the methods disagree", reason, name="target")
    if any(answer.is_narrow for answer in reading.answers):
        advice = "The margin is no more than an approximation may be off by. Confirm it with a sampling step."
        return box("wary", f"Passes narrowly: {target} is met", f"{reason} {advice}", name="target")
    return box("good", f"Passes: {target} is met", reason, name="target")


def trust_box(reading: Reading) -> Markup:
    tone, title, reasons = _trust(reading.focus)
    if len(reading.answers) == 1 or reading.focus.lead is None:
        return box(tone, title, *reasons, name="trust")
    total = count(len(reading.answers), "case")
    kinds = Counter(answer.standing for answer in reading.answers if not answer.trusted)
    if not kinds:
        first = f"That holds for all {total}. In the one above, t{reasons[0][1:]}"
        return box(tone, title, first, *reasons[1:], name="trust")
    tally = f"Of {total}: {', '.join(f'{amount:,} {kind}' for kind, amount in kinds.items())}."
    own = [] if reading.focus.trusted else [f"The case above is {reading.focus.standing}.", *reasons]
    return box("wary", "Treat some cases with care", f"{tally} See the cases below.", *own, name="trust")


def _tally(verdicts: Counter[Any]) -> str:
    words = {"met": "met", "not met": "not met", "undecided": "undecided", None: "not judged"}
    parts = [f"{word} in {verdicts[key]:,}" for key, word in words.items() if verdicts[key]]
    return f"Of {count(verdicts.total(), 'case')}, it is {', '.join(parts)}."


def _why(answer: Answer, target: float) -> str:
    lead, allowed = answer.lead, allowed_pf(target)
    limit = f"The target allows a pf of up to {probability(allowed)}."
    if lead is None:
        return f"{limit} There is no pf to hold against it."
    if answer.verdict is None:
        return f"A design step has a target of its own, and reached β = {index(lead.beta)}. Add a step to check it."
    if answer.verdict != "undecided":
        side = "below" if answer.verdict == "met" else "above"
        if lead.interval:
            return f"{limit} The whole 95 % interval lies {side} that."
        return f"{limit} The estimate lies {side} that, by a method that cannot measure its own error."
    if lead.status != "ok":
        return f"{limit} The estimate lies {'below' if (lead.pf or 0) <= allowed else 'above'} that, but is doubtful."
    if answer.unspread:
        return f"{limit} {_unspread(answer)}"
    if lead.interval and lead.interval[0] <= allowed < lead.interval[1]:
        return f"{limit} The 95 % interval spans that value. More samples or model runs would narrow it."
    return f"{limit} The methods do not agree on which side of it the answer lies."


def _trust(answer: Answer) -> tuple[str, str, list[str]]:
    lead = answer.lead
    if lead is None:
        reasons = [f"{result.step}: {warning}" for result in answer.peers for warning in result.warnings]
        if any(result.status == "failed" for result in answer.peers):
            return "bad", "No answer", reasons
        if any(result.status == "doubtful" for result in answer.peers):
            return "wary", "Doubtful: do not rely on this result", reasons
        return "good", "The steps passed their own checks", reasons or ["None of them estimates a pf."]
    disputes = [f"{named(other.step)} gives {_beside(other, lead)}." for other in answer.disputes]
    if lead.status != "ok":
        return "wary", "Doubtful: do not rely on this number", [*lead.warnings, *disputes, *_set_aside(answer, lead)]
    if disputes:
        gap = f"The methods' errors do not explain that gap. Find out why before you rely on {named(lead.step)}."
        return "wary", "Treat with care: the methods disagree", [*disputes, gap, *_set_aside(answer, lead)]
    if answer.unspread:
        return "wary", "Treat with care: the uncertain parameters are left out", [_unspread(answer)]
    title = "The calculation passed its checks" if lead.interval else "An approximation that passed its checks"
    return "good", title, [_support(answer, lead), *_set_aside(answer, lead)]


def _unspread(answer: Answer) -> str:
    return (
        f"No number came from {named(*answer.unspread)}, so this pf holds the uncertain parameters at their means. "
        "That usually understates it."
    )


def _support(answer: Answer, lead: Result) -> str:
    others = [other for other in answer.peers if other is not lead and other.status == "ok" and other.pf]
    own = f"The step {named(lead.step)} found no reason for doubt"
    if not lead.interval:
        own += ", but cannot measure its error"
    if not others or not lead.pf:
        return f"{own}." + ("" if lead.interval else " A sampling step would.")
    gap = max(max(ratio := (other.pf or 0) / lead.pf, 1 / ratio) for other in others)
    within = (
        f"{max(math.ceil(100 * (gap - 1)), 1)}\u00a0%" if gap < APPROXIMATE_RATIO else f"a factor of {number(gap, 2)}"
    )
    names = named(*(other.step for other in others), most=3)
    highest = "" if lead.interval else " The highest pf is the one shown."
    return f"{own}. {names} agree{'s' * (len(others) == 1)} with it to within {within}.{highest}"


def _set_aside(answer: Answer, lead: Result) -> list[str]:
    told = {id(result) for result in (lead, *answer.disputes)}
    doubtful = [other for other in answer.peers if other.status == "doubtful" and id(other) not in told]
    failed = [result.step for result in answer.results if result.status == "failed"]
    reasons = [
        f"{named(other.step)} doubts its own result, {_beside(other, lead)}, and is set aside." for other in doubtful
    ]
    return reasons + ([f"No number came from {named(*failed)}: see the steps below."] if failed else [])


def _beside(other: Result, lead: Result) -> str:
    ratio = f" ({number(other.pf / lead.pf, 2)} times this one)" if other.pf and lead.pf else ""
    return f"pf = {probability(other.pf)}{ratio}"
