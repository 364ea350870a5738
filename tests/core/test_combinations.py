"""Any solver with any transform, surrogate and model is about right, or else says why not.

Each solver meets every choice once. With RELFLOW_COMBINATIONS=pairs it meets each on every kind of problem, and
with =all every combination, which takes hours.
"""

import itertools
import os

import numpy as np
import pytest
from scipy import integrate, stats

import relflow
from relflow._registry import installed_registry
from textbook import normal

# With R and S jointly normal, R − S is N(4, 2) and 9.5 − S is N(3.5, 2), correlated by 0.5.
BASE = {
    "variables": {"R": normal(10, 2), "S": normal(6, 2)},
    "parameters": {"k": 1},
    "correlation": [["R", "S", 0.5]],
}
KINDS = {
    "component": ({"limit_state": "k * R - load"}, stats.norm.cdf(-2)),
    "system": (
        {"limit_state": {"a": "k * R - load", "b": "1e3 * (9.5 * k - load)"}},
        1 - stats.multivariate_normal.cdf([2, 1.75], cov=[[1, 0.5], [0.5, 1]]),
    ),
    "fuzzy": (
        {"limit_state": "k * R - load", "membership": {"shape": "linear", "failed": -0.5, "safe": 1.5}},
        integrate.quad(lambda y: stats.norm.cdf(y, 4, 2) / 2, -0.5, 1.5)[0],
    ),
}
MODELS = {
    "expression": {"define": {"load": "S"}},
    "scalar": {"model": {"type": "python", "function": lambda S: {"load": S}}},
    "vectorized": {"model": {"type": "python", "function": lambda S: {"load": S}, "vectorized": True}},
    "command": {
        "model": {
            "type": "command",
            "command": ["cat", "deck"],
            "templates": {"deck": "deck.j2"},
            "outputs": {"load": {"file": "stdout", "regex": r"load (\S+)"}},
        }
    },
}
ENTRIES = installed_registry().entries
TRANSFORMS, SURROGATES = sorted(ENTRIES["transforms"]), [None, *sorted(ENTRIES["surrogates"])]
NEEDED = {
    "design": {"solve_for": "k", "target_beta": 2.5},
    "surrogate_assisted": {"step": "form"},
    "bayes_update": {"observations": {"y": [0.9, 1.1, 1.0]}, "observed": "y", "prediction": "k", "sigma": 0.1},
    "first_passage": {"std": 1, "omega": 1, "damping": 0.05, "threshold": 3, "duration": 10},
}
UNCERTAIN = {"bayes_update", "predictive"}


def combinations():
    depth = os.environ.get("RELFLOW_COMBINATIONS")
    for number, method in enumerate(sorted(ENTRIES["solvers"])):
        for i, j, k, m in itertools.product(range(4), range(4), range(4), range(3)):
            once = j == (i + number) % 4 and k == (i + number // 4) % 4 and m == (i + number) % 3
            # Sums in the field of four elements: the kind of problem meets each choice of every other column.
            paired = j == i ^ m and k == i ^ (0, 2, 3)[m]
            if depth == "all" or (paired if depth == "pairs" else once):
                yield method, SURROGATES[i], TRANSFORMS[j], list(MODELS)[k], list(KINDS)[m]


@pytest.mark.parametrize(("method", "surrogate", "transform", "model", "kind"), list(combinations()))
def test_combination(method, surrogate, transform, model, kind, tmp_path, needs):
    if model == "command":
        needs("cat")
    (tmp_path / "deck.j2").write_text("load {{ S }}\n")
    keys, truth = KINDS[kind]
    uncertain = {"parameters": {"k": normal(1, 0.002)}} if method in UNCERTAIN else {}
    problem = relflow.Problem(**BASE | keys | MODELS[model] | uncertain, folder=tmp_path)
    budget = 600 if surrogate or model in ("command", "scalar") else 30_000
    step = {"transform": transform, "surrogate": surrogate, "max_calls": budget, **NEEDED.get(method, {})}
    try:
        result = relflow.solve(problem, method, jobs=1, **step)
    except relflow.InputError as refusal:
        assert "surrogate" in str(refusal)
        return
    assert result.calls <= budget
    if result.status != "ok":
        assert result.warnings[0].endswith(".")
    elif method == "design":
        assert result.beta == pytest.approx(2.5, abs=0.01)
    elif method not in ("bayes_update", "first_passage"):
        assert np.log(result.pf / truth) == pytest.approx(0, abs=max(0.2, 4 * (result.cov or 0)))
