"""Budgets, stored runs, batches and earlier steps."""

import itertools
import logging

import numpy as np
import pytest

import relflow
from learning import assert_within, learnt
from relflow_plugins.support.learning import batch_hint
from samplers import recorded, tail
from textbook import EXACT_PF, SPECS, normal, problem, standard


def study(folder, **step):
    (folder / "model.py").write_text("def g(X, Y):\n    return 3 - X\n")
    return {
        "variables": {"X": normal(), "Y": normal()},
        "model": {"type": "python", "function": f"{folder / 'model.py'}:g"},
        "steps": [{"method": "auto", **step}],
    }


def test_raising_the_budget_carries_on_from_the_stored_runs(tmp_path):
    short, longer = (
        relflow.run(study(tmp_path, max_calls=calls), out=tmp_path / "out", jobs=1).results[0] for calls in (9, 200)
    )
    assert (short.status, short.calls) == ("doubtful", 9)
    assert "Raise max_calls" in short.warnings[0]
    assert short.interval[0] <= tail(3) <= short.interval[1]
    assert short.pf == pytest.approx(tail(3), rel=0.2)

    assert_within(longer, tail(3))
    assert longer.reused == 9
    at_once = relflow.run(study(tmp_path, max_calls=5000), jobs=1).results[0]
    assert (at_once.pf, at_once.calls) == (longer.pf, longer.calls)


@pytest.mark.parametrize("budget", [1, 2, 5])
def test_a_tiny_budget_is_never_ok(budget):
    result = relflow.solve(problem("D"), max_calls=budget)
    assert result.status != "ok"
    assert result.calls <= budget
    assert "max_calls" in result.warnings[0]
    assert result.pf is None or result.interval[0] <= EXACT_PF["D"] <= result.interval[1]


def test_a_batch_keeps_the_workers_busy():
    plane, batches = recorded(lambda X, Y: 3 - (X + Y) / 2**0.5)
    assert_within(learnt(plane, batch=4), tail(3))
    assert np.median([len(batch) for batch in batches]) == 4
    points = np.vstack(batches)
    assert len(np.unique(points, axis=0)) == len(points)


def test_idle_workers_beside_slow_runs_bring_a_hint_and_change_nothing(tmp_path, caplog, monkeypatch):
    def run(seconds, jobs, **more):
        monkeypatch.setattr(batch_hint, "perf_counter", itertools.count(0, seconds).__next__)
        return relflow.run(study(tmp_path) | more, out=tmp_path / "out", jobs=jobs).results[0]

    with caplog.at_level(logging.WARNING, "relflow"):
        alone = run(60, jobs=1)
        run(0.1, jobs=2)
        run(60, jobs=2, sweep={"X.mean": [0, 0.1]})
        assert "batch" not in caplog.text
        shared = run(60, jobs=2)
    assert caplog.text.count("`batch: 2`") == 1
    assert (shared.pf, shared.interval, shared.warnings) == (alone.pf, alone.interval, alone.warnings)


@pytest.mark.parametrize("earlier", [{"method": "form", "max_calls": 100}, {"method": "monte_carlo", "samples": 3000}])
def test_the_runs_of_earlier_steps_are_used(earlier, tmp_path):
    model = {"type": "python", "function": f"{tmp_path / 'model.py'}:g", "vectorized": True}
    (tmp_path / "model.py").write_text("def g(X1, X2, X3, X4):\n    return X2 - 8100 * (X1 + X4) / X3**2\n")
    steps = [earlier, {"method": "active_learning"}]
    result = relflow.run({"variables": SPECS["D"]["variables"], "model": model, "steps": steps}).results[1]
    assert_within(result, EXACT_PF["D"])
    assert result.details["training_points"] > result.calls
    assert result.calls < learnt(problem("D")).calls


def test_the_runs_of_a_root_finder_do_not_set_the_scale():
    study = {**standard("2 - (X + Y) / sqrt(2)").spec, "steps": ["sorm", "line_sampling", "active_learning"]}
    result = relflow.run(study).results[-1]
    assert_within(result, tail(2))
    assert result.calls < 50


def test_a_model_that_only_passes_or_fails_brings_a_hint(caplog):
    with caplog.at_level(logging.WARNING, "relflow"):
        relflow.solve(standard("where(X + Y > 2, 0, 1)"), max_calls=40)
    assert caplog.text.count("g is 0 at every failure") == 1
