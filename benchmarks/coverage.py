"""Bias and interval coverage of each sampler over many seeds, on problems whose pf has a closed form."""

import math
import statistics
from typing import Any

from measure import table
from scipy import stats

import relflow

SEEDS, CALLS = 40, 10_000
STEPS: list[dict[str, Any]] = [
    {"method": "monte_carlo"},
    {"method": "monte_carlo", "design": "latin_hypercube"},
    {"method": "monte_carlo", "design": "sobol"},
    {"method": "importance_sampling"},
    {"method": "asymptotic_importance_sampling"},
    {"method": "cross_entropy"},
    {"method": "line_sampling"},
    {"method": "directional_sampling"},
    {"method": "subset_simulation"},
]
NORMAL, EXPONENTIAL = {"dist": "normal", "mean": 0, "std": 1}, {"dist": "exponential", "mean": 1}
tail = stats.norm.sf
#: Variables, limit states, system and pf.
PROBLEMS: dict[str, tuple[dict[str, Any], Any, str | None, float]] = {
    "curved": (dict.fromkeys("XYZ", EXPONENTIAL), "8 - X - Y - Z", None, stats.gamma.sf(8, 3)),
    "series": (
        dict.fromkeys("XY", NORMAL),
        {"a": "1e6 * (2.5 - X)", "b": "2.7 + Y"},
        "series",
        1 - tail(-2.5) * tail(-2.7),
    ),
    "pass or fail": (dict.fromkeys("XY", NORMAL), "where(3*X + 4*Y > 12, -1, 1)", None, tail(2.4)),
    "parallel": (dict.fromkeys("XY", NORMAL), {"a": "2.5 - X", "b": "1e6 * (2.5 - Y)"}, "parallel", tail(2.5) ** 2),
}


def row(step: dict[str, Any]) -> list[str]:
    cells, covered, doubted, wrong = [], 0, 0, 0
    for variables, limit_state, system, pf in PROBLEMS.values():
        problem = relflow.Problem(variables, limit_state, system=system)
        results = [relflow.solve(problem, seed=seed, jobs=1, max_calls=CALLS, **step) for seed in range(SEEDS)]
        ratios = [result.pf / pf for result in results]
        error = statistics.stdev(ratios) / math.sqrt(SEEDS)
        cells.append(f"{100 * (statistics.fmean(ratios) - 1):+.1f} ± {100 * error:.1f}")
        covered += sum(result.interval[0] <= pf <= result.interval[1] for result in results)
        doubted += sum(result.status != "ok" for result in results)
        wrong += sum(result.status == "ok" and not 0.5 <= result.pf / pf <= 2 for result in results)
    name = ", ".join(f"`{word}`" for word in step.values())
    return [name, *cells, f"{covered / (SEEDS * len(PROBLEMS)):.0%}", str(doubted), str(wrong)]


def tables() -> str:
    biases = [f"{name}, pf {pf:.1e}" for name, (*_, pf) in PROBLEMS.items()]
    return (
        f"Bias in %, ± its standard error, over {SEEDS} seeds with `max_calls: {CALLS}`. "
        f"The last three columns are of all {SEEDS * len(PROBLEMS)} runs.\n\n"
    ) + table(["Sampler", *biases, "Intervals that cover", "`doubtful`", "`ok`, yet out by 2"], map(row, STEPS))


if __name__ == "__main__":
    print(tables())
