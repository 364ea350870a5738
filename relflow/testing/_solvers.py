"""The contract of a solver that gives a failure probability."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .._result import Result
from .._solve import solve
from ._common import check_documented, standard_problem

_PLANE = "1.5 - 0.6*X - 0.8*Y"
#: Each of these is exact, so the answer may be flagged, but if it is called ok it must be near.
_TRAPS = {
    "1e-9 * (1.5 - 0.6*X - 0.8*Y)": 0.0668072,
    "0.6*X + 0.8*Y - 1": 0.8413447,
    "1 + X^2 + Y^2": 0.0,
}


def check_solver(method: str, *, plugins: Iterable[object] = (), **options: Any) -> None:
    """Assert that a solver is right on a plane, repeatable, within its budget, and never calls a wild answer ok."""
    plane = standard_problem(_PLANE, plugins)
    check_documented(method, plane._registry.get("solvers", method))
    result = solve(plane, method, jobs=1, **options)
    assert result.pf is not None, f"{method} failed on a plane: {' '.join(result.warnings)}"
    assert 0.04 < result.pf < 0.1, f"{method} gave pf = {result.pf:.4g} on a plane where it is 0.06681."
    saved = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert Result.from_dict(saved) == result, f"{method}: the result changes when it is saved and loaded."
    again = solve(plane, method, jobs=2, **options)
    assert again == result, f"{method} gave two results for one seed. Draw only from task.rng."

    options = {"max_calls": 50_000} | options
    starved = solve(plane, method, max_calls=1, **{key: options[key] for key in options.keys() - {"max_calls"}})
    assert starved.status != "ok", f"{method} calls a result from one model call ok."
    for limit_state, truth in _TRAPS.items():
        result = solve(plane.replace(limit_state=limit_state), method, **options)
        assert result.status == "ok" or result.warnings, f"{method} must say why a result is {result.status}."
        assert result.status != "ok" or _is_near(result, truth), (
            f"{method} calls pf = {result.pf} ok for g = {limit_state}, where it is {truth}."
        )


def _is_near(result: Result, truth: float) -> bool:
    return result.pf is not None and math.isclose(result.pf, truth, rel_tol=max(0.15, 4 * (result.cov or 0)))
