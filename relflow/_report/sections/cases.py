"""The cases of a sweep: their curves, their table and their warnings."""

from ..._result import Result
from ..._study.verdict import is_design
from ..answer import Answer, designed
from ..blocks import badge, bullets, figures, note, prose, section
from ..markup import Markup, tag
from ..reading import Reading
from ..sweep_plots import sweep_plots
from ..tables import MOST_ROWS, table
from ..wording import case_text, count, index, interval, named, probability, text_of

_MOST_OF_MANY = 30
_MOST_WARNINGS = 12


def cases(reading: Reading) -> Markup | None:
    if not reading.swept:
        return None
    answers, remark = reading.answers, "Each row is the answer of one case. results.csv has every step of every case."
    if len(answers) > MOST_ROWS:
        answers = sorted(answers, key=lambda answer: answer.gravity, reverse=True)[:_MOST_OF_MANY]
        which = "first" if reading.focus.is_design else "worst"
        remark = f"These are the {which} {len(answers)} of {count(len(reading.answers), 'case')}. results.csv has all."
    plots = sweep_plots(reading)
    bands = any(s.kind == "band" and not isinstance(s.x[0], str) for plot in plots for s in plot.series)
    return section(
        "The cases",
        figures(plots),
        note("Unless its title says otherwise, a plot's shaded bands are 95 % intervals.") if bands else None,
        _table(reading, answers),
        note(remark),
        _warnings(reading),
        tag("p", f"The sections that follow are about the case {case_text(reading.focus.results[0].case)}."),
    )


def _table(reading: Reading, answers: list[Answer]) -> Markup | None:
    first = answers[0].results[0].case
    designs = {r.step: designed(r) for answer in answers for r in answer.results if is_design(r)}
    one_step = len({answer.lead.step for answer in answers if answer.lead}) <= 1
    rows = []
    for answer in answers:
        lead, steps = answer.lead, {result.step: result for result in answer.results}
        row: list[object] = [text_of(answer.results[0].case.get(key), 6) for key in first]
        row += [text_of(steps[step].details.get("value") if step in steps else None, 5) for step in designs]
        row += [probability(lead.pf), interval(lead.interval), index(lead.beta, reading.target)] if lead else [None] * 3
        rows.append([*row, None if one_step or not lead else lead.step, badge(answer.standing), badge(answer.verdict)])
    header = [*map(reading.labelled, first), *(f"Required {reading.labelled(name)}" for name in designs.values())]
    header += ["pf", "95 % interval", "β", "Step", "Status", "Target"]
    words = [place for place, value in enumerate(first.values()) if not isinstance(value, int | float)]
    return table(header, rows, [*words, *range(len(header) - 3, len(header))])


def _warnings(reading: Reading) -> list[Markup | None]:
    """Each warning once, with the cases that it concerns. Failures come first."""
    groups: dict[tuple[str, str, str], list[Result]] = {}
    warned = [result for answer in reading.answers for result in answer.results if result.warnings]
    for result in sorted(warned, key=lambda result: ("failed", "doubtful", "ok").index(result.status)):
        for warning in result.warnings:
            groups.setdefault((result.status, result.step, warning), []).append(result)
    items: list[object] = []
    for (status, step, warning), (first, *others) in list(groups.items())[:_MOST_WARNINGS]:
        where = case_text(first.case) + (f" and {len(others):,} more" if others else "")
        items.append([badge(status), f" {named(step)} at {where}: ", prose(warning)])
    if len(groups) > len(items):
        items.append(f"results.csv has {count(len(groups) - len(items), 'more warning')}.")
    return [tag("h4", "Warnings"), bullets(items)] if items else []
