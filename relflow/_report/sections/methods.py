"""The steps side by side, and what they found out about the variables."""

import math

from ..._result import Result
from ..._study.verdict import verdict
from .. import plots
from ..blocks import badge, figures, note, section
from ..markup import Markup, joined, tag
from ..reading import Reading, numbers_in, rows_in
from ..tables import table
from ..wording import NOTHING, index, interval, is_number, named, number, percent, probability, text_of

_MOST_COMPARED = 6
_LEGEND = (
    "An interval covers the error of sampling and of a surrogate, and not that of the model or its inputs. "
    "A step with none cannot measure its error. A call is one evaluation of the limit state."
)
_SHARES = "Each variable's share of the uncertainty that leads to failure. Better data pays most at the top."
_OVERLAP = " Dependent variables act together, so the split between them is only a guide."
_APART = " A step with no ratio to the answer rests on other inputs, and need not agree with it."


def side_by_side(reading: Reading) -> Markup | None:
    focus = reading.focus
    if len(focus.results) < 2:
        return None
    header = ["Step", "Status", "pf", "95 % interval", "β", "pf / answer", "Calls", "Target"]
    rows = [_row(reading, result) for result in focus.results]
    apart = sum(result.pf is not None for result in focus.results) > sum(peer.pf is not None for peer in focus.peers)
    return section(
        "The methods side by side",
        table(header, rows, (0, 1, 7)),
        figures(drawn, note(_LEGEND + _APART * apart)) if (drawn := plots.comparison(reading)) else None,
    )


def _row(reading: Reading, result: Result) -> list[object]:
    lead, target = reading.focus.lead, reading.target
    ratio = NOTHING
    if lead and lead.pf and result.pf is not None and reading.focus.rests_on(result):
        ratio = "the answer" if result is lead else _ratio(result.pf / lead.pf)
    method = tag("small", result.method) if result.method != result.step else None
    return [
        joined([result.step, method]) if method else result.step,
        badge(result.status),
        probability(result.pf),
        interval(result.interval),
        index(result.beta, target),
        ratio,
        f"{result.calls:,}" if result.calls else NOTHING,
        None if target is None else badge(verdict(result, target)),
    ]


def _ratio(ratio: float) -> str:
    return f"{ratio:.2f}" if 0.1 <= ratio < 100 else number(ratio, 2)


def importance(reading: Reading) -> Markup | None:
    sources = reading.sources("importance")[:_MOST_COMPARED]
    if not sources:
        return None
    shares = [numbers_in(result, "importance") for result in sources]
    names = sorted({name: 0 for each in shares for name in each}, key=lambda name: -shares[0].get(name, -1))
    rows = [[name, *(percent(each[name]) if name in each else NOTHING for each in shares)] for name in names]
    shown = table(["Variable", *(result.step for result in sources)], rows)
    narrow = len(names) <= 15 and sum(min(max(len(result.step), 8), 12) for result in sources) <= 36
    return section(
        "Importance factors",
        note(_SHARES + _OVERLAP * reading.dependent),
        figures(plots.importance(reading), shown) if narrow else [figures(plots.importance(reading)), shown],
    )


def design_values(reading: Reading) -> Markup | None:
    source = reading.design_source
    if source is None:
        return None
    point = numbers_in(source, "design_point")
    twins = (result for result in reading.sources("alpha") if _is_close(numbers_in(result, "design_point"), point))
    alphas, factors = numbers_in(next(twins, source), "alpha"), numbers_in(source, "partial_factors")
    # The recorded means are those of the study as written.
    as_written = not reading.swept and not any(step.get("changes_problem") for step in reading.steps.values())
    rows = []
    for name, value in point.items():
        row = reading.inputs.get(name, {}) if as_written else {}
        mean, std = row.get("mean"), row.get("std")
        ratio = f"{value / mean:.3f}" if is_number(mean) and is_number(std) and abs(mean) > 0.1 * std else None
        alpha, factor = (index(each.get(name)) for each in (alphas, factors))
        rows.append(
            [name, reading.unit(name), number(value), text_of(mean), ratio and ratio.replace("-", "−"), alpha, factor]
        )
    doubt = " That step is doubtful, so these may be off too." if source.status != "ok" else ""
    if (found := len(rows_in(source, "design_points"))) > 1:
        doubt += f" It is the nearest of {found} design points, which are listed under that step."
    sign = " A negative α marks a resistance, and a positive one a load." if alphas and not reading.dependent else ""
    return section(
        "Design values",
        note(f"The most likely combination at which failure begins, by {named(source.step)}.{doubt}{sign}"),
        table(["Variable", "Unit", "Design value", "Mean", "Design / mean", "α", "Partial factor"], rows, (0, 1)),
    )


def _is_close(first: dict[str, float], second: dict[str, float]) -> bool:
    return first.keys() == second.keys() and all(
        math.isclose(first[name], second[name], rel_tol=1e-6) for name in first
    )


def convergence(reading: Reading) -> Markup | None:
    return section("Convergence", figures(plots.convergence(reading)))


def surface(reading: Reading) -> Markup | None:
    found = plots.surface(reading)
    meaning = (
        "The dashed rings are circles in standard normal space, drawn in the variables' own units. The more rings "
        "lie between their centre and failure, the higher is β."
    )
    return section("The limit state", figures(found, note(meaning))) if found else None
