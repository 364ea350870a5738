"""Other methods on a surrogate. tests/core/test_combinations.py has every solver on every surrogate."""

import json

import numpy as np
import pytest
from scipy import stats

import relflow
from textbook import EXACT_PF, FORM_BETA, SPECS, black_box, normal, standard

PLANE = "2.5 - 0.6*X - 0.8*Y"
PLANE_PF = stats.norm.cdf(-2.5)
XY = {"X": normal(), "Y": normal()}


def solved(problem, method, surrogate="polynomial", **options):
    return relflow.solve(problem, method, surrogate=surrogate, jobs=1, **{"max_calls": 200} | options)


def hidden(limit_state):
    return black_box({"variables": XY, "limit_state": limit_state})


def covers(result, pf):
    return result.interval[0] <= pf <= result.interval[1]


@pytest.mark.parametrize(("method", "seed"), [("form", 0), ("sorm", 1), ("monte_carlo", 2)])
def test_a_network_on_the_four_variable_problem(method, seed):
    result = solved(black_box(SPECS["D"], vectorized=False), method, "neural_network", seed=seed)
    assert result.status == "ok"
    assert result.calls <= 200
    if method == "form":
        assert result.beta == pytest.approx(FORM_BETA["D"], rel=0.02)
    else:
        assert result.pf == pytest.approx(EXACT_PF["D"], rel=0.1)
    assert result.details["training_points"] == result.calls
    assert 0 < result.details["cross_validated_error"] < 0.3


@pytest.mark.parametrize("surrogate", ["polynomial", "kriging"])
def test_a_million_samples_cost_a_few_runs_and_the_interval_allows_for_the_fit(surrogate):
    result = solved(black_box(SPECS["E"]), "monte_carlo", surrogate, samples=10**6)
    assert (result.status, result.pf) == ("ok", pytest.approx(EXACT_PF["E"], rel=0.1))
    assert result.calls < 60
    assert covers(result, EXACT_PF["E"])
    assert np.ptp(result.interval) > 2 * 1.96 * result.cov * result.pf * 1.2


def test_the_runs_gather_at_the_limit_state_and_one_is_at_the_design_point():
    runs = []

    def model(X, Y):
        runs.append((X, Y))
        return 2.5 - 0.6 * X - 0.8 * Y + 0.05 * (0.8 * X - 0.6 * Y) ** 2

    result = solved(relflow.Problem(XY, model), "form")
    assert (result.status, result.beta) == ("ok", pytest.approx(2.5, abs=0.01))
    assert result.calls == len(runs)
    assert runs[-1] == pytest.approx((1.5, 2), abs=0.02)
    assert sum(abs(model(*run)) < 0.3 for run in runs[:]) >= 3


def test_earlier_runs_are_used(tmp_path):
    (tmp_path / "model.py").write_text("def g(X, Y):\n    return 2.5 - 0.6*X - 0.8*Y + 0.05*X*X\n")
    steps = ["response_surface", {"method": "importance_sampling", "surrogate": "polynomial"}]
    study = {"variables": XY, "model": {"type": "python", "function": "model.py:g", "vectorized": True}, "steps": steps}
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    first, second = relflow.run(tmp_path / "study.yaml", jobs=1).results
    assert second.status == "ok"
    assert second.details["training_points"] >= second.calls + first.calls / 2


@pytest.mark.parametrize("method", ["form", "subset_simulation"])
def test_a_surrogate_that_cannot_fit_is_caught_and_not_fed_for_ever(method):
    result = solved(hidden("2.5 - X - 0.2*Y^2"), method, {"type": "polynomial", "degree": 1})
    assert result.status == "doubtful"
    assert "does not fit" in " ".join(result.warnings)
    assert result.details["cross_validated_error"] > 0.05
    assert result.calls < 150


class Rippled(relflow.Surrogate):
    """The right plane, with a ripple too small to move pf and sharp enough to mislead a curvature."""

    def fit(self, u, g):
        pass

    def predict(self, u):
        return 2.5 - u[:, 0] + 0.004 * (1 - np.cos(6 * u[:, 1]))


def test_a_false_curvature_is_caught():
    class Supplier:
        @relflow.hookimpl
        def relflow_surrogates(self):
            return {"rippled": relflow.Plugin(lambda task, options: Rippled())}

    result = solved(standard("2.5 - X + 0*Y", plugins=[Supplier()]), "sorm", "rippled", check=False)
    assert result.status == "doubtful"
    assert "depends on the surrogate" in result.warnings[-1]


def test_a_method_that_does_not_suit_is_caught_though_the_fit_is_good():
    result = solved(hidden("2.5 - X + 0.5*Y^2"), "form", check=False)
    assert (result.status, result.beta) == ("doubtful", pytest.approx(2.5, abs=0.01))
    assert "does not suit" in result.warnings[0]


@pytest.mark.parametrize("method", ["system_form", "importance_sampling"])
def test_a_system_in_mixed_units(method):
    result = solved(standard({"a": "1e-6 * (2.5 - X)", "b": "1e6 * (2.7 - Y)"}), method)
    assert (result.status, result.pf) == ("ok", pytest.approx(1 - stats.norm.cdf([2.5, 2.7]).prod(), rel=0.07))


def test_noisy_output():
    result = solved(hidden(PLANE + " + 0.02*sin(7919*X + 5381*Y)"), "importance_sampling")
    assert (result.status, result.pf) == ("ok", pytest.approx(PLANE_PF, rel=0.1))


def crashing(crashes, on_failure):
    def model(X, Y):
        if crashes(X, Y):
            raise RuntimeError("no convergence")
        return 2.5 - 0.6 * X - 0.8 * Y

    return relflow.Problem(XY, model={"type": "python", "function": model, "on_failure": on_failure})


def test_runs_lost_by_chance():
    result = solved(crashing(lambda x, y: np.sin(7919 * x + 5381 * y) > 0.9, "skip"), "importance_sampling")
    assert (result.status, result.pf) == ("ok", pytest.approx(PLANE_PF, rel=0.1))


@pytest.mark.parametrize("on_failure", ["skip", "fail"])
def test_a_region_of_crashes_is_never_taken_for_safe(on_failure):
    result = solved(
        crashing(lambda x, y: 0.6 * x + 0.8 * y < -2.3, on_failure), "monte_carlo", max_calls=50, samples=10**5
    )
    assert covers(result, PLANE_PF + stats.norm.cdf(-2.3))
    assert on_failure == "fail" or (result.status == "doubtful" and covers(result, PLANE_PF))


@pytest.mark.parametrize("budget", [1, 3, 9])
def test_a_short_budget_is_kept_and_is_not_ok(budget):
    result = solved(black_box(SPECS["D"]), "form", max_calls=budget)
    assert result.status != "ok"
    assert result.calls <= budget


@pytest.mark.parametrize("limit_state", ["5 + X^2 + Y^2", "-5 - X^2 - Y^2", "1 + 0*X*Y"])
def test_a_limit_state_that_is_never_crossed_is_not_ok(limit_state):
    assert solved(hidden(limit_state), "monte_carlo", max_calls=40, samples=1000).status != "ok"


def test_the_workflow(workflow):
    surface, *sampled = workflow("surrogates", jobs=1).results
    assert (surface.status, surface.beta) == ("ok", pytest.approx(FORM_BETA["D"], rel=0.01))
    for result in sampled:
        assert (result.status, result.pf) == ("ok", pytest.approx(EXACT_PF["D"], rel=0.1))
        assert result.calls < 60
