"""What ``relflow check`` shows of a valid study."""

import math
from typing import Any

from .._probability.conditional import Conditional
from .._safeguards import likely_slips
from .._study.idle import idle_remarks
from .._study.inspection import Inspection
from .._study.record import FRACTILES, summaries
from .._study.study import Study
from .page import Page, figure


def show_inspection(inspection: Inspection, name: str) -> None:
    page = Page()
    if inspection.study:
        _show_study(page, inspection.study)
    if inspection.unseen:
        what = "the steps that use them" if inspection.study else "the problem, which uses them"
        page.line(
            f"Left to the study's own plugins, which check does not run: {', '.join(inspection.unseen)}.", "yellow"
        )
        page.line(f"Not checked: {what}. `relflow run` checks that before it starts.", "yellow")
        page.line(f"No fault was found in the rest of {name}.")
    else:
        page.line(f"{name} is valid.", "green")


def _show_study(page: Page, study: Study) -> None:
    problem = study.base.problem
    if study.settings.title:
        page.line(study.settings.title, "bold")
        page.line()
    for section in ("variables", "parameters"):
        if entries := summaries(problem, section):
            header = [section[:-1], "dist", "unit", "mean", "std", *(f"{100 * float(p):g} %" for p in FRACTILES)]
            if all(entry["kind"] == "constant" for entry in entries):
                header[3] = "value"
            page.table(header, [_row(entry) for entry in entries], left=header[:3])
            page.line()
    for remark in _remarks(study):
        page.line(remark)
    for slip in (*likely_slips(problem), *idle_remarks(study, may_import_model=False)):
        page.line(slip, "yellow")


def _row(entry: dict[str, Any]) -> list[str]:
    family = entry["family"] if entry["kind"] != "constant" else "constant"
    return [
        entry["name"],
        f"{family or ''}{', conditional' if entry['kind'] == 'conditional' else ''}",
        str(entry["unit"] or ""),
        _moment(entry["mean"]),
        "" if entry["kind"] == "constant" else _moment(entry["std"]),
        *(figure(entry["fractiles"].get(share), ".4g") for share in FRACTILES),
    ]


def _moment(value: float | None) -> str:
    return figure(value, ".6g") if value is None or math.isfinite(value) else "none"


def _remarks(study: Study) -> list[str]:
    problem = study.base.problem
    marginals = {**problem.uncertain, **problem.declared}
    remarks = [f"{name}: {remark}" for name, marginal in marginals.items() for remark in marginal.doubts]
    for name, marginal in marginals.items():
        if isinstance(marginal, Conditional):
            remarks.append(f"{name}: its distribution depends on {', '.join(marginal.parents)}.")
        elif marginal.fit:
            remarks.append(f"{name}: fitted to {marginal.fit['count']:,} measurements.")
    if problem.declared_dependence:
        remarks.append(f"Dependence: {problem.declared_dependence.describe()['summary']}")
    if problem.model:
        remarks.append("Model: not run, so its outputs are yet to be seen.")
    elif problem.system.names and (unused := [name for name in problem.declared if name not in problem.variables]):
        remarks.append(f"Not used by any limit state: {', '.join(unused)}.")
    remarks.append(f"Steps: {', '.join(step.name for step in study.base.steps)}.")
    if study.sweep:
        keys = ", ".join(study.sweep.changes(study.cases[0]))
        remarks.append(f"Sweep: {len(study.cases):,} cases{keys and f' over {keys}'}.")
    return remarks
