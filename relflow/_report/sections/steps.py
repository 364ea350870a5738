"""Each step in full: its options, warnings, plots and details."""

from ..._result import Result
from ..blocks import badge, bullets, facts, figures, prose, section
from ..markup import Markup, tag
from ..plots import own_plots
from ..reading import Reading, rows_in
from ..wording import count, index, interval, percent, probability, text_of
from .details import described

#: What other sections show, or only later steps need.
_ELSEWHERE = ("summary", "importance", "alpha", "failure_points", "dependence", "partial_factors")
#: A history of no more than these is told by its plot.
_PLOTTED = {"iteration", "beta", "g", "x", "calls", "pf", "cov", "low", "high"}
_MOST_WARNINGS = 30


def steps(reading: Reading) -> Markup | None:
    return section("Each step", [_step(reading, result) for result in reading.focus.results])


def _step(reading: Reading, result: Result) -> Markup:
    method = tag("small", result.method) if result.method != result.step else None
    summary = result.details.get("summary")
    simple, tables = described(_details(reading, result))
    listing, plots = facts([*_figures(reading, result), *simple]), own_plots(result)
    return tag(
        "article",
        tag("h3", result.step, " ", method, " ", badge(result.status)),
        tag("p", prose(summary)) if summary else None,
        bullets(map(prose, result.warnings[:_MOST_WARNINGS]), f"warnings {result.status}"),
        figures(plots, listing) if len(plots) == 1 else [listing, figures(plots)],
        tag("div", tables, class_="details") if any(tables) else None,
    )


def _figures(reading: Reading, result: Result) -> list[tuple[str, object]]:
    found = [f"pf = {probability(result.pf)}", f"β = {index(result.beta, reading.target)}"]
    found += [f"95 % interval {interval(result.interval)}"] if result.interval else []
    found += [f"CoV {percent(result.cov)}"] if result.cov is not None else []
    reused = f", {result.reused:,} of them answered from stored runs" if result.reused else ""
    return [
        ("Result", result.pf is not None and ", ".join(found)),
        ("Effort", result.calls and count(result.calls, "call") + reused),
        ("Options", text_of(reading.steps.get(result.step, {}).get("options") or "", 8)),
    ]


def _details(reading: Reading, result: Result) -> dict[str, object]:
    details = {key: value for key, value in result.details.items() if key not in _ELSEWHERE}
    if (history := rows_in(result, "history")) and all(row.keys() <= _PLOTTED for row in history):
        del details["history"]
    if len(rows_in(result, "design_points")) == 1:
        del details["design_points"]
    if result.plots:
        details.pop("curve", None)
    if result is reading.design_source or any(key in details for key in ("design_points", "variables", "history")):
        details.pop("design_point", None)
    return details
