import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import chdtrc, chndtr, k0, ndtr

import relflow
from textbook import EXACT_PF, SPECS, black_box, normal, problem, standard

UNIT = {"dist": "uniform", "lower": 0, "upper": 1}


def assert_bounded(result, exact, rel):
    assert result.status == "ok", result.warnings
    assert result.interval[0] <= exact <= result.interval[1]
    assert result.interval[1] - result.interval[0] <= rel * exact


@pytest.mark.parametrize("name", "ABCE")
def test_textbook_values(name):
    assert float(f"{relflow.solve(problem(name), 'integration').pf:.6g}") == EXACT_PF[name]


@pytest.mark.parametrize(
    ("limit_state", "exact"),
    [
        ("X - 1", ndtr(1)),
        ("30 - X", ndtr(-30)),
        ("(X - 1) * (X - 2) * (3 - X)", ndtr(2) - ndtr(1) + ndtr(-3)),
        ("abs(X - 2.12345) - 1e-4", ndtr(2.12355) - ndtr(2.12335)),
        ("max(3 - X, 0)", ndtr(-3)),
        ("20 - X - Y", ndtr(-20 / 2**0.5)),
        ("where(X > 3, -1, 1) + 0 * Y", ndtr(-3)),
        ("where(min(X, Y) > 2, -1, 1)", ndtr(-2) ** 2),
        ("25 - X^2 - Y^2", math.exp(-12.5)),
        ("X^2 + Y^2 - 1e-4", -math.expm1(-5e-5)),
        ("6 - X * Y", quad(k0, 6, 60, epsabs=0, epsrel=1e-12)[0] / math.pi),
        ("(X - 3.03)^2 + (Y - 4.04)^2 - 1e-4", chndtr(1e-4, 2, 5.05**2)),
        ("min(5 - X, (X + 0.93)^2 + (Y + 1.24)^2 - 1e-4)", ndtr(-5) + chndtr(1e-4, 2, 1.55**2)),
        ("abs(X + Y - 3) - 1e-3", ndtr(3.001 / 2**0.5) - ndtr(2.999 / 2**0.5)),
    ],
)
def test_awkward_shapes_lie_within_the_bound(limit_state, exact):
    assert_bounded(relflow.solve(standard(limit_state), "integration"), exact, 1e-5)


@pytest.mark.parametrize(
    ("limit_state", "exact"),
    [
        ("12 - X - Y - Z", ndtr(-12 / 3**0.5)),
        ("20 - X^2 - Y^2 - Z^2", chdtrc(3, 20)),
        ("3 - max(X, Y, Z)", 1 - ndtr(3) ** 3),
        ("2 - min(X, Y, Z)", ndtr(-2) ** 3),
    ],
)
def test_three_variables(limit_state, exact):
    assert_bounded(relflow.solve(standard(limit_state, "XYZ"), "integration"), exact, 1e-3)


@settings(max_examples=15)
@given(st.floats(0, 6.3), st.floats(0, 5), st.floats(0.05, 3))
def test_any_disc_lies_within_the_bound(angle, distance, radius):
    centre = {"a": distance * math.cos(angle), "b": distance * math.sin(angle), "r": radius}
    result = relflow.solve(standard("(X - a)^2 + (Y - b)^2 - r^2", parameters=centre), "integration", tolerance=1e-4)
    assert_bounded(result, chndtr(radius**2, 2, distance**2), 1e-3)


def test_bounded_variables():
    assert_bounded(relflow.solve(relflow.Problem({"X": UNIT, "Y": UNIT}, "X + Y - 0.01"), "integration"), 5e-5, 1e-5)


def test_systems_of_any_scale():
    both = standard({"a": "1e6 * (2 - X)", "b": "1e-6 * (3 - Y)"}, system="parallel")
    assert_bounded(relflow.solve(both, "integration"), ndtr(-2) * ndtr(-3), 1e-5)


def test_fuzzy_failure():
    result = relflow.solve(problem("A", membership={"shape": "linear", "failed": -5, "safe": 10}), "integration")
    assert result.pf == pytest.approx(1.18333e-3, abs=5e-9)


def test_beta_keeps_its_digits_when_failure_is_almost_certain():
    assert relflow.solve(standard("X - 10"), "integration").beta == pytest.approx(-10)
    assert relflow.solve(standard("X - 5000"), "integration").pf == 1


def test_no_failure_is_doubtful():
    result = relflow.solve(standard("1 + X^2 + Y^2"), "integration")
    assert (result.status, result.pf) == ("doubtful", 0)


def test_the_interval_covers_both_outcomes_where_g_is_undefined():
    result = relflow.solve(standard("sqrt(X + 2) - 0.01"), "integration")
    assert result.status == "doubtful"
    assert result.interval == pytest.approx((ndtr(-1.9999) - ndtr(-2), ndtr(-1.9999)), rel=1e-4)


def test_four_variables_are_refused_before_any_call():
    result = relflow.solve(problem("D"), "integration")
    assert (result.status, result.calls) == ("failed", 0)
    assert "three" in result.warnings[0]


def test_a_model_run_point_by_point_gets_a_lean_grid():
    result = relflow.solve(black_box(SPECS["A"], vectorized=False), "integration", jobs=1)
    assert_bounded(result, EXACT_PF["A"], 0.03)
    assert result.calls < 3000


@pytest.mark.parametrize("budget", [10, 1000, 3000, 60_000])
def test_a_budget_never_leaves_a_wrong_bound(budget):
    result = relflow.solve(problem("B"), "integration", max_calls=budget)
    assert result.calls <= budget
    assert "max_calls" in result.warnings[0] if result.pf is None else result.interval[0] <= 2.183822e-3 * (1 + 1e-6)
    assert result.pf is None or result.interval[1] >= 2.183821e-3


def test_rounded_outputs_widen_the_bound():
    rounded = relflow.Problem(
        {"X": normal()}, "3.004 - response", model={"type": "python", "function": lambda X: round(X, 2)}
    )
    result = relflow.solve(rounded, "integration", jobs=1, tolerance=1e-6)
    assert result.interval[0] <= ndtr(-3.004) <= result.interval[1]
