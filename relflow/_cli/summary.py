"""A study's results on the terminal."""

import contextlib
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from .._result import Result
from .._study.results import Results
from .._study.sweep import describe_case
from .._study.verdict import verdict
from .page import Page, figure
from .streams import say

_MOST_ROWS = 60
_MOST_REMARKS = 10
_MOST_VARIABLES = 12
_FIGURES = ("step", "status", "pf", "β", "95 % interval", "value", "target")
_COUNTS = ("calls", "reused")
_STATUSES = ("failed", "doubtful", "ok")


def show_results(results: Results, folder: Path | None) -> None:
    page, study = Page(), results.study
    if study["title"]:
        page.line(study["title"], "bold")
    if study["target_beta"] is not None:
        page.line(f"Target β: {study['target_beta']:g}")
    page.line()
    _show_table(page, results.results, study["target_beta"])
    if study["sweep"]:
        _show_remarks(page, results.results)
    else:
        _show_steps(page, results.results)
    if folder:
        with contextlib.suppress(ValueError):
            folder = folder.relative_to(Path.cwd())
        names = [
            name for name in ("results.json", "results.csv", "results.xlsx", "report.html") if (folder / name).exists()
        ]
        say(f"\nSaved in {folder}: {', '.join(names)}")


def show_failures(results: Results) -> None:
    for remark in _remarks([result for result in results.results if result.status == "failed"]):
        say(remark, sys.stderr)


def _show_table(page: Page, results: Sequence[Result], target: float | None) -> None:
    shown = results if len(results) <= _MOST_ROWS else [*results[: _MOST_ROWS // 3], *results[-_MOST_ROWS // 3 :]]
    keys, gap = list(results[0].case), None if len(shown) == len(results) else len(shown) // 2
    header, rows = [*keys, *_FIGURES, *_COUNTS], [_row(result, keys, target) for result in shown]
    cases = [describe_case(result.case) for result in shown]
    if gap:
        rows.insert(gap, ["…", *[""] * (len(header) - 1)])
        cases.insert(gap, "…")
    columns, indent = _fitting_columns(page, header, rows, len(keys))
    headings = {at: case for at, case in enumerate(cases) if indent and (not at or case != cases[at - 1])}
    left = [*(key for key, value in results[0].case.items() if isinstance(value, str)), "step", "status", "target"]
    page.table(header[columns], [row[columns] for row in rows], left, indent, headings)
    if gap:
        counts = ", ".join(f"{sum(r.status == status for r in results):,} {status}" for status in _STATUSES[::-1])
        page.line(f"These are the first and last of {len(results):,} rows ({counts}). results.csv has them all.")


def _fitting_columns(page: Page, header: list[str], rows: list[list[str]], keys: int) -> tuple[slice, int]:
    """The columns to show, and their indent. For want of room, the case becomes a heading; then the counts go."""
    indent = 2 if keys else 0
    for columns, margin in (slice(None), 0), (slice(keys, None), indent), (slice(keys, -len(_COUNTS)), indent):
        if page.fits(header[columns], [row[columns] for row in rows], margin):
            return columns, margin
    return slice(keys, None), indent


def _row(result: Result, keys: Sequence[str], target: float | None) -> list[str]:
    return [
        *(figure(result.case[key], ".8g") for key in keys),
        result.step,
        result.status,
        figure(result.pf, ".3e"),
        figure(result.beta, ".4f"),
        " to ".join(figure(bound, ".2e") for bound in result.interval or ()),
        figure(result.details.get("value"), ".6g"),
        (target is not None and verdict(result, target)) or "",
        f"{result.calls:,}" if result.calls else "",
        f"{result.reused:,}" if result.reused else "",
    ]


def _show_steps(page: Page, results: Sequence[Result]) -> None:
    for result in results:
        notes = [*filter(None, [result.details.get("summary")]), *_crisp(result)]
        rows = _variables(result.details)
        if notes or rows or result.warnings:
            page.line()
            page.line(f"{result.step} ({result.status})", "bold")
        for note in notes:
            page.line(str(note), indent=2)
        for warning in result.warnings:
            page.line(warning, "red" if result.status == "failed" else "yellow", indent=2, mark="! ")
        if rows:
            page.table(["variable", "design point", "importance"], rows[:_MOST_VARIABLES], ["variable"], indent=2)
        if len(rows) > _MOST_VARIABLES:
            page.line(f"and {len(rows) - _MOST_VARIABLES:,} more, in results.json", indent=2)


def _crisp(result: Result) -> list[str]:
    crisp = _mapping(result.details, "crisp")
    if crisp.get("pf") is None:
        return []
    return [f"With failure at g ≤ 0 alone, pf is {figure(crisp['pf'], '.3e')} ({crisp.get('status')})."]


def _variables(details: Mapping[str, object]) -> list[list[str]]:
    point, shares = _mapping(details, "design_point"), _mapping(details, "importance")
    weights = {name: share for name, share in shares.items() if isinstance(share, int | float)}
    names = sorted({**point, **shares}, key=lambda name: -weights.get(name, 0))
    return [[name, figure(point.get(name)), figure(shares.get(name), ".1%")] for name in names]


def _mapping(details: Mapping[str, object], key: str) -> Mapping[str, object]:
    found = details.get(key)
    return found if isinstance(found, Mapping) else {}


def _show_remarks(page: Page, results: Sequence[Result]) -> None:
    for remark in _remarks(results):
        page.line()
        page.line(remark, "yellow", mark="! ")


def _remarks(results: Sequence[Result]) -> list[str]:
    """Each warning once, with the cases that it concerns. Failures come first."""
    groups: dict[tuple[str, str], list[Result]] = {}
    for result in sorted(results, key=lambda result: _STATUSES.index(result.status)):
        for warning in result.warnings:
            groups.setdefault((result.step, warning), []).append(result)
    remarks = []
    for (step, warning), (first, *others) in list(groups.items())[:_MOST_REMARKS]:
        where = f" at {describe_case(first.case)}" if first.case else ""
        more = f" and {len(others):,} more" if others else ""
        remarks.append(f"{step} ({first.status}){where}{more}: {warning}")
    hidden = len(groups) - len(remarks)
    return remarks + ([f"results.csv has {hidden:,} more warnings."] if hidden else [])
