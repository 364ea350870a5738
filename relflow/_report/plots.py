"""The plots of one case, as data."""

import dataclasses

from .._plot import Plot, Series
from .._result import Result
from .._study.verdict import allowed_pf
from .measures import is_wide, target_line
from .reading import Reading, numbers_in, rows_in
from .sweep_plots import sweep_plots
from .wording import is_number

_MOST_BARS = 14


def all_plots(reading: Reading) -> tuple[Plot, ...]:
    """In the order of the report."""
    own = [plot for result in reading.focus.results for plot in own_plots(result)]
    parts = (sweep_plots, comparison, importance, convergence, surface)
    return (*(plot for part in parts for plot in part(reading)), *own)


def comparison(reading: Reading) -> list[Plot]:
    results = [result for result in reading.focus.results if result.pf is not None]
    if len(results) < 2:
        return []
    names, pfs = [result.step for result in results], [result.pf for result in results]
    lows, highs = zip(*(result.interval or (None, None) for result in results), strict=True)
    series = [Series("pf", names, pfs, "points"), Series("pf, 95 % interval", names, lows, "band", highs)]
    series.append(Series("doubtful", names, [r.pf if r.status != "ok" else None for r in results], "rings"))
    shown = [value for value in (*pfs, *highs) if value]
    if reading.target is not None and shown:
        allowed = allowed_pf(reading.target)
        # A far target would squeeze the differences, which are the point of this plot, into one spot.
        if min(shown) / 10 < allowed < 10 * max(shown):
            series += target_line(reading, allowed)
    return [Plot("Failure probability by step", "step", "pf", series, log_y=is_wide(shown))]


def importance(reading: Reading) -> list[Plot]:
    for result in reading.sources("importance")[:1]:
        shares = sorted(numbers_in(result, "importance").items(), key=lambda pair: -pair[1])
        if len(shares) > _MOST_BARS + 1:
            rest = shares[_MOST_BARS:]
            shares = [*shares[:_MOST_BARS], (f"{len(rest)} others", sum(share for _, share in rest))]
        bars = Series("importance", [name for name, _ in shares], [100 * share for _, share in shares], "bars")
        return [Plot(f"Importance factors, by {result.step}", "variable", "share of the uncertainty (%)", [bars])]
    return []


def convergence(reading: Reading) -> list[Plot]:
    return [plot for result in reading.focus.results if (plot := _convergence(result))]


def surface(reading: Reading) -> list[Plot]:
    return [Plot.from_dict(saved)] if (saved := reading.study.get("surface")) else []


def own_plots(result: Result) -> list[Plot]:
    return [dataclasses.replace(plot, title=f"{result.step}: {plot.title}") for plot in result.plots]


def _convergence(result: Result) -> Plot | None:
    rows = rows_in(result, "history")
    # A last row may only refine the one before, at no more calls.
    rows = list({repr((row.get("iteration"), row.get("calls"))): row for row in rows}.values())
    if len(rows) < 3:
        return None
    calls, pf, low, high, iteration, beta = (
        [row.get(key) for row in rows] for key in ("calls", "pf", "low", "high", "iteration", "beta")
    )
    if "calls" in rows[0] and "pf" in rows[0]:
        series = [Series("pf", calls, pf), Series("pf, 95 % interval", calls, low, "band", high)]
        # A sampler that ran on a surrogate counts its calls of that, which are not the step's.
        borrowed = "surrogate" in result.details and is_number(calls[-1]) and calls[-1] > result.calls
        counted = "surrogate calls" if borrowed else "calls"
        return Plot(f"{result.step}: pf against {counted}", counted, "pf", series, is_wide(calls), is_wide(pf + high))
    if "iteration" in rows[0] and "beta" in rows[0]:
        return Plot(f"{result.step}: β at each iteration", "iteration", "β", [Series("β", iteration, beta)])
    return None
