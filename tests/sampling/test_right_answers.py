"""Problems with exact answers, each of a kind that misleads a naive sampler."""

import math

import pytest

import relflow
import textbook
from samplers import SAMPLERS, assert_right, each_rare_event_sampler, each_sampler, many, tail, unit_sum
from textbook import normal, standard

PLANE = tail(4 / math.sqrt(2))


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
    result = relflow.solve(standard(limit_state), method, **({"max_calls": 20_000} if "Y" in limit_state else {}))
    assert (result.status, result.pf, result.interval[0]) == ("doubtful", 0, 0)
    assert 0 < result.interval[1] < 0.02
    assert "upper bound" in result.warnings[0]


@each_rare_event_sampler
def test_a_far_tail(method):
    assert_right(relflow.solve(standard("9 - X"), method, target_cov=0.15), 1.128588e-19)


@pytest.mark.parametrize("method", SAMPLERS[1:-1])
@pytest.mark.parametrize("count", [2, 8, 30])
def test_a_steep_mode_that_form_misses(method, count):
    half = count // 2
    problem = many(count, f"min(4.3 - {unit_sum(0, half)}, 20 * (4 - {unit_sum(half, count)}))")
    assert_right(relflow.solve(problem, method, max_calls=20_000), tail(4.3) + tail(4))


@pytest.mark.parametrize("method", SAMPLERS[1:-1])
@pytest.mark.parametrize("count", [6, 24])
@pytest.mark.parametrize("jump", ["where({hidden} > 3.4, -1, 4.3 - {plain})", "4.3 - {plain} - 12 * ({hidden} > 3.4)"])
def test_a_jump_that_no_slope_leads_to(method, count, jump):
    problem = many(count, jump.format(hidden=unit_sum(0, count // 2), plain=unit_sum(count // 2, count)))
    assert_right(relflow.solve(problem, method, max_calls=25_000), tail(3.4) + tail(4.3))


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
@pytest.mark.parametrize("transform", ["nataf", "rosenblatt", "orthogonal", "generalized_space"])
def test_any_transform(method, transform):
    problem = standard("4 - X - Y", correlation=[["X", "Y", 0.6]])
    assert_right(relflow.solve(problem, method, transform=transform, target_cov=0.05), tail(4 / math.sqrt(3.2)))


@each_rare_event_sampler
def test_four_remote_modes(method):
    result = relflow.solve(standard("4.5 - max(abs(X), abs(Y))"), method, target_cov=0.08)
    assert_right(result, 1 - (1 - 2 * tail(4.5)) ** 2)


@pytest.mark.parametrize("design", ["latin_hypercube", "sobol"])
def test_even_designs_beat_chance_where_one_variable_governs(design):
    result = relflow.solve(standard("1 - X + 0 * Y"), "monte_carlo", samples=2**14, design=design)
    assert_right(result, tail(1))
    assert 3 * result.cov < math.sqrt(tail(-1) / tail(1) / 2**14)


@pytest.mark.parametrize("beta", [1.5, 3])
def test_lines_through_a_plane_all_agree(beta):
    result = relflow.solve(standard(f"{beta} - 0.6*X - 0.8*Y"), "line_sampling", samples=500)
    assert result.pf == pytest.approx(tail(beta), rel=1e-3)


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
