"""What was put in: the variables, their dependence, and what counts as failure."""

from collections.abc import Mapping
from typing import Any

from ..blocks import facts, note, section
from ..markup import Markup, tag
from ..reading import Reading
from ..tables import table
from ..wording import NOTHING, is_number, named, number, text_of

_SHOWN_ELSEWHERE = ("dist", "unit", "mean", "std", "cov", "value")
_MOST_FORMULAS = 60
_SYSTEMS = {
    "series": "Series: it fails if any one of these does.",
    "parallel": "Parallel: it fails if all of these do.",
}


def inputs(reading: Reading) -> Markup | None:
    study, rows = reading.study, list(reading.inputs.values())
    fixed = [[row["name"], text_of(row["mean"], 8), row["unit"]] for row in rows if row["kind"] == "constant"]
    changed = [name for name, step in reading.steps.items() if step.get("changes_problem")]
    own = facts((name, text_of(step["options"], 8)) for name, step in reading.steps.items() if _own(step))
    changers = ["the sweep"] * reading.swept + ([f"the step {named(changed[0])}"] if changed else [])
    return section(
        "Inputs",
        note(f"These are the inputs as written, before {' and '.join(changers)} changed some.") if changers else None,
        _random([row for row in rows if row["kind"] in ("random", "conditional")], "Random variables"),
        _random([row for row in rows if row["kind"] == "uncertain"], "Uncertain parameters"),
        table(["Name", "Value", "Unit"], fixed, (0, 2), "Fixed values"),
        _dependence(study.get("dependence") or {}),
        _failure(study),
        own and [tag("h4", "Steps with inputs of their own"), own],
    )


def _own(step: Mapping[str, Any]) -> bool:
    return not step.get("needs_limit_state", True) and bool(step["options"])


def _random(rows: list[Mapping[str, Any]], caption: str) -> Markup | None:
    header = ["Name", "Distribution", "Unit", "Mean", "Std", "CoV", "5 % fractile", "95 % fractile", "Given"]
    return table(header, [_variable(row) for row in rows], (0, 1, 2, 8), caption)


def _variable(row: Mapping[str, Any]) -> list[object]:
    mean, std, fractiles = row["mean"], row["std"], row["fractiles"]
    cov = number(std / abs(mean), 3) if is_number(mean) and is_number(std) and abs(mean) > 1e-6 * std else NOTHING
    given = row["given"] if isinstance(row["given"], Mapping) else {}
    # A truncation, say, moves the mean and std away from those that were typed.
    plain = row["kind"] != "conditional" and given.keys() <= set(_SHOWN_ELSEWHERE)
    rest = {} if plain else {key: value for key, value in given.items() if key not in ("dist", "unit")}
    if is_number(mean) and is_number(std) and abs(mean) < 1e-12 * std:
        mean = 0
    figures = [text_of(mean), text_of(std), cov, text_of(fractiles.get("0.05")), text_of(fractiles.get("0.95"))]
    return [row["name"], row["family"], row["unit"], *figures, text_of(rest, 8)]


def _dependence(dependence: Mapping[str, Any]) -> list[Markup | None]:
    if not dependence:
        return []
    pairs = [[" and ".join(p["variables"]), text_of(p["value"]), text_of(p["normal"])] for p in dependence["pairs"]]
    shown = table(["Variables", "Correlation", "In normal space"], pairs, caption="Dependence")
    return [shown or tag("h4", "Dependence"), tag("p", text_of(dependence["summary"]))]


def _failure(study: Mapping[str, Any]) -> list[Markup | None]:
    states = study.get("limit_states") or {}
    if not states:
        return []
    formulas = [f"{name} = {text_of(text)}" for name, text in (*states.items(), *(study.get("define") or {}).items())]
    if len(formulas) > _MOST_FORMULAS:
        formulas[_MOST_FORMULAS:] = [f"and {number(len(formulas) - _MOST_FORMULAS)} more, in the study's text"]
    system = text_of(study.get("system") or "series") if len(states) > 1 else ""
    model, membership = study.get("model"), study.get("membership")
    rest = [
        ("System", _SYSTEMS.get(system, system)),
        ("Fuzzy failure", membership and text_of(membership, 8)),
        ("Model", model and f"Of type {model['type']}. It computes the names that are not among the inputs."),
    ]
    title = "Limit state (failure is a value of 0 or less)"
    return [tag("h4", title), tag("pre", "\n".join(formulas), class_="formulas"), facts(rest)]
