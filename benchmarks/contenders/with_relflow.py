"""relflow's entries. Every call builds its problem afresh, as the peers' entries do."""

from typing import Any

from problem_sets import Spec, as_function

import relflow


def finish_importing() -> None:
    """relflow imports on first use, and the peers before the clock starts."""
    plane = relflow.Problem({"x": {"dist": "normal", "mean": 0, "std": 1}}, "2 - x")
    for method in ("form", "active_learning"):
        relflow.solve(plane, method)


def solve(problem: Spec, step: dict[str, Any], seed: int) -> dict[str, Any]:
    return _answer(problem, step, seed, limit_state=problem["limit_state"])


def solve_black_box(problem: Spec, step: dict[str, Any], seed: int) -> dict[str, Any]:
    model = {"type": "python", "function": as_function(problem), "vectorized": True}
    return _answer(problem, step | {"jobs": 1}, seed, model=model)


def _answer(problem: Spec, step: dict[str, Any], seed: int, **failure: Any) -> dict[str, Any]:
    built = relflow.Problem(problem["variables"], correlation=problem["correlation"] or None, **failure)
    result = relflow.solve(built, seed=seed, **step)
    return {"pf": result.pf, "calls": result.calls, "ok": result.status == "ok", "interval": result.interval}
