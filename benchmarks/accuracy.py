"""How often each method is right on black boxes, and at what cost.

A run is right if it claims success and is within 10 % of the reference, near if within a factor of 2, and wrong
if further off. One that reports doubt or failure, or runs out of time, is flagged.
"""

import os
import statistics
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from measure import measure, table
from problem_sets import Spec, load

SECONDS_FOR_A_PEER = 60
SAMPLERS = [
    "monte_carlo",
    "importance_sampling",
    "asymptotic_importance_sampling",
    "directional_sampling",
    "line_sampling",
    "subset_simulation",
    "cross_entropy",
]
HEADER = ["Runs", "Right", "Near", "Wrong", "Flagged", "Interval covers", "Median calls", "Median CPU s", "Peak MB"]


def verdict(run: dict[str, Any], reference: float) -> str:
    if not run.get("ok"):
        return "flagged"
    ratio = run["pf"] / reference
    return "right" if abs(ratio - 1) <= 0.1 else "near" if 0.5 <= ratio <= 2 else "wrong"


def score(label: str, problems: dict[str, Spec], function: str, *arguments: Any, **how: Any) -> list[object]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = list(pool.map(lambda p: measure(function, p, *arguments, warm=False, **how), problems.values()))
    timed_out = [{"cpu": how.get("limit")}]
    runs = [(run, p["pf"]) for p, f in zip(problems.values(), found, strict=True) for run in f["runs"] or timed_out]
    verdicts = [verdict(run, reference) for run, reference in runs]
    intervals = [(run["interval"], reference) for run, reference in runs if run.get("interval")]
    return [
        label,
        len(runs),
        *(verdicts.count(kind) for kind in ("right", "near", "wrong", "flagged")),
        sum(low <= reference <= high for (low, high), reference in intervals) if intervals else "no interval",
        f"{statistics.median(run['calls'] for run, _ in runs if run.get('calls')):,g}",
        f"{statistics.median(run['cpu'] for run, _ in runs):.3g}",
        f"{max(f.get('megabytes', 0) for f in found):.0f}",
    ]


def ours(label: str, problems: dict[str, Spec], seeds: int, **step: Any) -> list[object]:
    return score(f"relflow `{step['method']}`{label}", problems, "with_relflow.solve_black_box", step, seeds=seeds)


def few_runs() -> str:
    published = load("published")
    rows = [
        ours("", published, 3, method="auto", max_calls=1000),
        score("Pystra PC-Kriging", published, "with_pystra.pc_kriging", limit=SECONDS_FOR_A_PEER),
        ours("", published, 1, method="form"),
        score("OpenTURNS FORM", published, "with_openturns.form", True),
        score("Pystra FORM", published, "with_pystra.form"),
    ]
    return table(["Method", *HEADER], rows)


def held_out() -> str:
    sets = {", first ten": load("held_out"), ", further twenty": load("unseen")}
    rows = [ours(label, problems, 3, method="auto", max_calls=1000) for label, problems in sets.items()]
    return table(["Method and problems", *HEADER], rows)


def samplers() -> str:
    published = load("published")
    return table(["Method", *HEADER], [ours("", published, 3, method=name, max_calls=30_000) for name in SAMPLERS])
