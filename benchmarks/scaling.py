"""Time and memory as the samples and the variables grow tenfold."""

from typing import Any

from measure import measure, table
from problem_sets import Spec, load


def plane(variables: int) -> Spec:
    """β = 3, whatever the number of variables."""
    names = [f"x{number}" for number in range(variables)]
    return {
        "variables": {name: {"dist": "normal", "mean": 0, "std": 1} for name in names},
        "correlation": [],
        "limit_state": f"3 - ({' + '.join(names)}) / sqrt({variables})",
    }


def row(work: str, size: str, problem: Spec, **step: Any) -> list[str]:
    found = measure("with_relflow.solve", problem, step, warm=False)
    [run] = found["runs"]
    return [work, size, f"{run['calls']:,}", f"{run['pf']:.4g}", f"{run['seconds']:.3g}", f"{found['megabytes']:.0f}"]


def tables() -> str:
    problem = load("published")["four_variable"]
    rows = [
        row("`monte_carlo` on D", f"1e{power} samples", problem, method="monte_carlo", samples=10**power)
        for power in (7, 8, 9)
    ]
    for step in ({"method": "form"}, {"method": "monte_carlo", "samples": 200_000}, {"method": "subset_simulation"}):
        rows += [row(f"`{step['method']}` on a plane", f"{n:,} variables", plane(n), **step) for n in (10, 100, 1000)]
    return table(["Work", "Size", "Calls", "pf", "Seconds", "Peak MB"], rows)
