"""The plots of a sweep, as data."""

import itertools
from collections.abc import Sequence
from typing import Any

from .._plot import Plot, Series
from .._result import Result
from .._study.verdict import allowed_pf
from .answer import Answer
from .measures import Measure, beta_of, is_geometric, is_wide, pf_of, solved_for, spread_of, target_line, value_of
from .reading import Reading
from .wording import case_label, case_text, is_number, text_of

_MOST_CURVES = 8
_MOST_PLOTS = 6
_MOST_NAMED = 40

Lines = dict[str, list[Result]]


def sweep_plots(reading: Reading) -> list[Plot]:
    if len(reading.answers) < 2:
        return []
    cases = [answer.results[0].case for answer in reading.answers]
    sizes = {key: len({repr(case.get(key)) for case in cases}) for key in cases[0]}
    label = case_label(cases[0])
    keys = [key for key, size in sizes.items() if size > 1 and key != label]
    numeric = sorted((k for k in keys if all(is_number(case.get(k)) for case in cases)), key=lambda k: -sizes[k])
    steps: Lines = {}
    for result in (result for answer in reading.answers for result in answer.results):
        steps.setdefault(result.step, []).append(result)
    steps = {name: results for name, results in steps.items() if any(result.pf is not None for result in results)}
    if not steps:
        return []
    if label and len(cases) <= _MOST_NAMED:
        return _by_case(reading, [text_of(case.get(label)) for case in cases])
    if numeric and len(keys) == 1:
        return _against(reading, numeric[0], dict(list(steps.items())[:_MOST_CURVES]), "", with_pf=True)
    if numeric and len(keys) == 2 and sizes[keys[0]] * sizes[keys[1]] <= 1.5 * len(cases):
        other = keys[keys[0] == numeric[0]]
        families = [(name, *_family(results, other)) for name, results in list(steps.items())[:_MOST_PLOTS]]
        alone = len(families) == 1
        return [
            p for n, lines, note in families for p in _against(reading, numeric[0], lines, f", by {n}{note}", alone)
        ]
    if len(cases) <= _MOST_NAMED:
        return _by_case(reading, [case_text({key: case.get(key) for key in keys}) for case in cases])
    return [_ranked(reading), *(_scatter(reading, key) for key in numeric[: _MOST_PLOTS - 1])]


def _family(results: list[Result], key: str) -> tuple[Lines, str]:
    """A line for each value of ``key``, or for an even choice of them."""
    if all(is_number(result.case[key]) for result in results):
        results = sorted(results, key=lambda result: result.case[key])
    lines: Lines = {}
    for label, group in itertools.groupby(results, lambda result: result.case[key]):
        lines.setdefault(f"{key} = {text_of(label, 6)}", []).extend(group)
    if len(lines) <= _MOST_CURVES:
        return lines, ""
    labels = list(lines)
    chosen = [labels[round(n * (len(labels) - 1) / (_MOST_CURVES - 1))] for n in range(_MOST_CURVES)]
    return {label: lines[label] for label in chosen}, f", for {_MOST_CURVES} of the {len(labels)} values of {key}"


def _against(reading: Reading, key: str, lines: Lines, remark: str, with_pf: bool) -> list[Plot]:
    lines = {label: sorted(results, key=lambda result: result.case[key]) for label, results in lines.items()}
    log_x, x_label = is_geometric([result.case[key] for result in next(iter(lines.values()))]), reading.labelled(key)
    plots = []
    for name in solved_for([result for results in lines.values() for result in results]):
        series = _series(lines, key, value_of(name))
        plots.append(Plot(f"Required {name} against {key}{remark}", x_label, reading.labelled(name), series, log_x))
    # A design step's β is its target in every case.
    lines = {label: results for label, results in lines.items() if not solved_for(results)}
    if lines:
        series = _series(lines, key, beta_of) + target_line(reading)
        plots.append(Plot(f"β against {key}{remark}", x_label, "β", series, log_x))
    if lines and with_pf:
        series = _series(lines, key, pf_of) + target_line(reading, allowed_pf(reading.target or 0))
        log_y = is_wide([pf for one in series for pf in one.y])
        plots.append(Plot(f"pf against {key}{remark}", x_label, "pf", series, log_x, log_y))
    # One step's band is enough, where the lines are steps.
    unsure = [(label, results) for label, results in lines.items() if any(spread_of(r)[0] is not None for r in results)]
    if unsure:
        title = f"β ± one standard deviation from the uncertain parameters{remark}"
        series = _series(dict(unsure if remark else unsure[:1]), key, spread_of) + target_line(reading)
        plots.append(Plot(title, x_label, "β", series, log_x))
    return plots


def _series(lines: Lines, key: str, measure: Measure) -> list[Series]:
    series, doubtful = [], []
    for label, results in lines.items():
        x = [result.case[key] for result in results]
        y, low, high = zip(*map(measure, results), strict=True)
        series.append(Series(label, x, y))
        if any(end is not None for end in high):
            series.append(Series(label, x, low, "band", high))
        doubtful += [(at, value) for at, value, r in zip(x, y, results, strict=True) if r.status == "doubtful"]
    if doubtful:
        series.append(Series("doubtful", [at for at, _ in doubtful], [value for _, value in doubtful], "rings"))
    return series


def _by_case(reading: Reading, names: list[str]) -> list[Plot]:
    answers = reading.answers
    if len(set(names)) < len(names):
        names = [f"{place}. {name}" for place, name in enumerate(names, 1)]
    plots = []
    for name in solved_for([result for answer in answers for result in answer.results]):
        found = [[value for r in answer.results if (value := value_of(name)(r)[0]) is not None] for answer in answers]
        bars = Series(name, names, [values[-1] if values else None for values in found], "bars")
        plots.append(Plot(f"Required {name} in each case", "case", reading.labelled(name), [bars]))
    if plots and all(answer.lead is None or answer.is_design for answer in answers):
        return plots
    beta, low, high = zip(*(beta_of(answer.lead) if answer.lead else (None,) * 3 for answer in answers), strict=True)
    series = [Series("β", names, beta, "points"), Series("β, 95 % interval", names, low, "band", high)]
    series += _doubts(answers, names) + target_line(reading)
    return [*plots, Plot("β of each case", "case", "β", series)]


def _ranked(reading: Reading) -> Plot:
    betas = sorted(answer.lead.beta or 0.0 for answer in reading.answers if answer.lead)
    series = [Series("β", range(1, len(betas) + 1), betas), *target_line(reading)]
    return Plot("β of the cases, from the lowest up", "number of cases", "β", series)


def _scatter(reading: Reading, key: str) -> Plot:
    x = [answer.results[0].case[key] for answer in reading.answers]
    cases = Series("cases", x, [answer.lead.beta if answer.lead else None for answer in reading.answers], "points")
    series = [cases, *_doubts(reading.answers, x), *target_line(reading)]
    return Plot(f"β against {key}, as all else varies too", reading.labelled(key), "β", series, is_geometric(x))


def _doubts(answers: Sequence[Answer], x: Sequence[Any]) -> list[Series]:
    betas = [answer.lead.beta if answer.lead and not answer.trusted else None for answer in answers]
    return [Series("doubtful", x, betas, "rings")]
