"""Problems with exact answers, each of a kind that misleads a naive sampler."""

import math

import pytest

import relflow
import textbook
from samplers import SAMPLERS, assert_right, each_rare_event_sampler, each_sampler, many, tail, unit_sum
from textbook import normal, standard

PLANE = tail(4 / math.sqrt(2))


def portal_frame(system):
    variables = {f"M{i}": normal(150, 20) for i in range(1, 6)} | {"H": normal(50, 15), "V": normal(60, 12)}
    limit_states = {
        "sway": "1e3 * (M1 + M2 + M4 + M5 - 5*H)",
        "beam": "1e-3 * (M2 + 2*M3 + M4 - 5*V)",
        "combined": "M1 + 2*M3 + 2*M4 + M5 - 5*H - 5*V",
    }
    return relflow.Problem(variables, limit_states, system=system)


@each_sampler
@pytest.mark.parametrize("name", "ABCDE")
def test_textbook_problems(method, name):
    assert_right(relflow.solve(textbook.problem(name), method, target_cov=0.05), textbook.EXACT_PF[name])


@each_sampler
@pytest.mark.parametrize(
    ("limit_state", "pf"),
    [
        ("X - 1", 0.841345),
        ("X", 0.5),
        ("where(X + Y > 4, -1, 1)", PLANE),
        ("floor(4 - X - Y) + 0.5", PLANE),
        ("max(min(4 - X - Y, 0.5), 0)", PLANE),
        ("abs(X - 2.5) - 0.1 + 0 * Y", tail(2.4) - tail(2.6)),
        ("(X^2 + Y^2 - 9) * (X^2 + Y^2 - 12)", math.exp(-4.5) - math.exp(-6)),
        ("3 - X * Y", 9.819e-3),
        ("X^2 + Y^2 - 0.01", -math.expm1(-0.005)),
    ],
)
def test_awkward_shapes(method, limit_state, pf):
    problem = standard(limit_state)
    result = relflow.solve(problem, method, target_cov=0.04)
    assert_right(result, pf)
    points = result.details["failure_points"]
    assert 0 < len(points) <= 100
    assert all(relflow.Expression(limit_state)(point) <= 0 for point in points)


@each_sampler
def test_certain_failure(method):
    result = relflow.solve(standard("X - 5000"), method)
    assert (result.status, result.pf) == ("ok", 1)
    assert 0.98 < result.interval[0] < 1


@each_sampler
@pytest.mark.parametrize("limit_state", ["1 + X^2", "1 + 0 * X * Y"])
def test_no_failure_ends_with_an_upper_bound(method, limit_state):
    result = relflow.solve(standard(limit_state), method)
    assert (result.status, result.pf, result.interval[0]) == ("doubtful", 0, 0)
    assert 0 < result.interval[1] < 0.02
    assert "upper bound" in result.warnings[0]


@each_rare_event_sampler
def test_a_far_tail(method):
    assert_right(relflow.solve(standard("9 - X"), method, target_cov=0.15), 1.128588e-19)


@each_sampler
def test_series_system_and_its_modes(method):
    result = relflow.solve(portal_frame("series"), method, target_cov=0.04)
    assert_right(result, 1.211782e-3)
    shares = {name: mode["share"] for name, mode in result.details["modes"].items()}
    # Each mode's own probability over the system's.
    assert shares == pytest.approx({"sway": 0.0158, "beam": 0.0444, "combined": 0.9650}, abs=0.05)


@each_rare_event_sampler
def test_parallel_system(method):
    assert_right(relflow.solve(portal_frame("parallel"), method, target_cov=0.08), 7.2007e-9)


def test_parallel_system_within_two_percent():
    result = relflow.solve(portal_frame("parallel"), "importance_sampling", target_cov=0.005)
    assert result.pf == pytest.approx(7.2007e-9, rel=0.02)


@each_sampler
@pytest.mark.parametrize(
    ("system", "pf"),
    [({"k_of_n": 2}, 3 * tail(2) ** 2 - 2 * tail(2) ** 3), ([["a", "b"], ["c"]], 1 - (1 - tail(2) ** 2) * tail(-2))],
)
def test_voting_and_cut_sets(method, system, pf):
    problem = standard({"a": "2 - X", "b": "1e6 * (2 - Y)", "c": "1e-6 * (2 + Z)"}, "XYZ", system=system)
    assert_right(relflow.solve(problem, method, target_cov=0.05), pf)


@pytest.mark.parametrize("method", SAMPLERS[1:-1])
@pytest.mark.parametrize("count", [2, 8, 30])
def test_a_steep_mode_that_form_misses(method, count):
    half = count // 2
    problem = many(count, f"min(4.3 - {unit_sum(0, half)}, 20 * (4 - {unit_sum(half, count)}))")
    assert_right(relflow.solve(problem, method, max_calls=20_000), tail(4.3) + tail(4))


def test_subset_simulation_owns_up_to_a_mode_that_its_chains_miss():
    problem = standard("min(5 - X, 1000 * (4.2 - Y))")
    for seed in range(10):
        result = relflow.solve(problem, "subset_simulation", samples=2000, seed=seed)
        assert result.status == "doubtful" or result.pf == pytest.approx(tail(4.2), rel=0.5)


@each_sampler
def test_a_thousand_variables(method):
    result = relflow.solve(many(1000, f"2.2 - {unit_sum(0, 1000)}"), method, target_cov=0.15)
    assert_right(result, tail(2.2))
    assert len(result.details["failure_points"]) <= 5


@each_sampler
def test_conditional_variables(method):
    variables = {"X": normal(), "Y": normal("X", 1)}
    assert_right(relflow.solve(relflow.Problem(variables, "4 - Y"), method, target_cov=0.05), PLANE)


@each_sampler
def test_importance_of_a_plane_is_alpha_squared(method):
    result = relflow.solve(standard("10 - 3*X - 4*Y + 0*Z", "XYZ"), method, target_cov=0.02)
    assert result.details["importance"] == pytest.approx({"X": 0.36, "Y": 0.64, "Z": 0}, abs=0.08)


def test_importance_survives_opposite_modes():
    result = relflow.solve(standard("10 - abs(3*X + 4*Y)"), "monte_carlo", samples=100_000)
    assert result.details["importance"] == pytest.approx({"X": 0.36, "Y": 0.64}, abs=0.03)


def test_importance_under_correlation_goes_by_each_variables_own_effect():
    problem = standard("12 - 3*X - 4*Y", correlation=[["X", "Y", 0.6]])
    result = relflow.solve(problem, "monte_carlo", samples=200_000)
    assert result.details["importance"] == pytest.approx({"X": 0.36, "Y": 0.64}, abs=0.05)


def test_workflow(workflow):
    results = workflow("samplers").results
    assert {result.method for result in results} == set(SAMPLERS)
    for result in results:
        assert_right(result, 1 - tail(-3) * tail(-3.2))
