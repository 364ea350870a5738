"""The answer in plain words: the number, whether to trust it, and whether it passes."""

from ..._result import Result
from ..._study.verdict import is_design
from ..answer import Answer, designed
from ..blocks import bullets, prose
from ..markup import Markup, tag
from ..measures import beta_of
from ..reading import Reading
from ..wording import case_text, count, index, interval, named, number, probability, span, text_of
from .verdicts import box, target_box, trust_box


def opening(reading: Reading) -> Markup:
    focus = reading.focus
    return tag(
        "section",
        None if reading.complete else box("bad", "The run was interrupted", _missing(reading)),
        tag("p", _headline(reading), class_="headline"),
        _figures(focus.lead, reading.target) if focus.lead else None,
        tag("div", target_box(reading), trust_box(reading), class_="verdicts"),
        bullets(map(prose, _remarks(reading)), "remarks"),
        id="answer",
    )


def _missing(reading: Reading) -> str:
    if sweep := reading.study.get("sweep"):
        return f"This report has {number(len(reading.answers))} of {count(sweep['cases'], 'case')}. Run it again."
    return f"This report has {len(reading.focus.results)} of {count(len(reading.steps), 'step')}. Run it again."


def _headline(reading: Reading) -> str:
    focus, lead = reading.focus, reading.focus.lead
    if lead is None:
        done = [_summary(result) for result in focus.peers if result.status != "failed"]
        return " ".join([*filter(None, done), "The study gave no failure probability."])
    if not reading.swept:
        designs = _designs(reading, focus)
        return " ".join([*designs, f"With that, t{_in_words(lead)[1:]}"]) if designs else _in_words(lead)
    return _of_sweep(reading, lead)


def _of_sweep(reading: Reading, lead: Result) -> str:
    leads, where = [answer.lead for answer in reading.answers if answer.lead], case_text(lead.case)
    cases = count(len(reading.answers), "case")
    if len(leads) < len(reading.answers):
        cases = f"the {len(leads):,} of {cases} with an answer"
    if reading.focus.is_design:
        name = designed(lead)
        found = [result.details.get("value") for result in leads]
        if values := [value for value in found if isinstance(value, int | float)]:
            values_run = f"{number(min(values), 5)} to {number(max(values), 5)} {reading.unit(name)}".strip()
            return f"Over {cases}, the required {name} runs from {values_run}. The figures below are for {where}."
    betas = [result.beta or 0.0 for result in leads]
    betas_run = f"β runs from {index(min(betas), reading.target)} to {index(max(betas), reading.target)}"
    return f"Over {cases}, {betas_run}. The governing case is {where}. There, t{_in_words(lead)[1:]}"


def _designs(reading: Reading, answer: Answer) -> list[str]:
    sentences = []
    for result in answer.results:
        if is_design(result) and "solve_for" in result.details:
            name = designed(result)
            value = f"{text_of(result.details['value'], 5)} {reading.unit(name)}".strip()
            sentences.append(f"A β of {number(round(result.beta or 0, 3))} needs {name} = {value}.")
    return sentences


def _in_words(lead: Result) -> str:
    pf = lead.pf or 0.0
    if pf == 0:
        if not lead.interval:
            return "The probability of failure is too small for the method to resolve."
        return f"The method found no failure, which suggests only that pf is below {probability(lead.interval[1])}."
    if pf > 0.2:
        return f"The probability of failure is {probability(pf)}" + (f", or {100 * pf:.0f} %." if pf < 0.99 else ".")
    odds = f", or about 1\u00a0in\u00a0{_round_count(1 / pf)}" if pf > 1e-15 else ""
    return f"The probability of failure is {probability(pf)}{odds}."


def _round_count(amount: float) -> str:
    amount = float(f"{amount:.2g}")
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if amount >= size:
            return f"{amount / size:g} {name}"
    return f"{amount:,.0f}" if amount >= 10 else number(amount)


def _figures(lead: Result, target: float | None) -> Markup:
    _, low, high = beta_of(lead)
    beta_span = None if None in (low, high) else f"95 % interval {span(index(low, target), index(high, target))}"
    pf_span = f"95 % interval {interval(lead.interval)}" if lead.interval else "This method gives no interval"
    chosen = lead.details.get("chosen", lead.method)
    effort = ", ".join([text_of(chosen)] * (chosen != lead.step) + [count(lead.calls, "call")] * bool(lead.calls))
    cards = [
        ("Failure probability pf", probability(lead.pf), pf_span, "figure"),
        ("Reliability index β", index(lead.beta, target), beta_span, "figure"),
        ("From the step", lead.step, effort, "figure name"),
    ]
    shown = [
        tag("div", tag("small", name), tag("b", big), tag("small", small), class_=kind)
        for name, big, small, kind in cards
    ]
    return tag("div", shown, class_="figures")


def _remarks(reading: Reading) -> list[str]:
    focus, lead = reading.focus, reading.focus.lead
    if lead is None:
        return []
    remarks = [_summary(lead), *(lead.warnings if lead.status == "ok" else ())]
    crisp = lead.details.get("crisp")
    if isinstance(crisp, dict) and isinstance(crisp.get("pf"), float):
        remarks.append(f"Failure is fuzzy here. With failure at g ≤ 0 alone, pf is {probability(crisp['pf'])}.")
    held = lead.details.get("point_estimate")
    if isinstance(held, dict) and isinstance(held.get("pf"), float):
        remarks.append(f"This pf includes the uncertain parameters. At their means, pf is {probability(held['pf'])}.")
    if focus.questions > 1:
        others = named(*(result.step for result in focus.results if not focus.rests_on(result)))
        remarks.append(f"Not part of this answer, because the inputs differ: {others}.")
    return list(filter(None, remarks))


def _summary(result: Result) -> str:
    return text_of(result.details.get("summary") or "")
