import numpy as np
import pytest
import scipy.optimize
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import relflow
from textbook import FORM_BETA, SPECS, black_box, normal, standard


def solved(problem, **options):
    return relflow.solve(problem, "response_surface", jobs=1, **options)


def hidden(limit_state, names="XY"):
    return black_box({"variables": {name: normal() for name in names}, "limit_state": limit_state})


def nearest(limit_state, names, start):
    """β by SciPy's constrained optimiser."""
    formula = relflow.Expression(limit_state)
    on_surface = {"type": "eq", "fun": lambda u: formula(dict(zip(names, u, strict=True)))}
    return scipy.optimize.minimize(lambda u: u @ u, start, constraints=on_surface, tol=1e-12).fun ** 0.5


@pytest.mark.parametrize("name", SPECS)
def test_the_textbook_problems_as_black_boxes(name):
    result = solved(black_box(SPECS[name], vectorized=False))
    assert (result.status, result.beta) == ("ok", pytest.approx(FORM_BETA[name], rel=1e-3))
    assert result.calls <= 60


def test_the_design_point_with_cross_terms():
    found = solved(black_box(SPECS["D"]), cross_terms=True).details["design_point"]
    assert list(found.values()) == pytest.approx([63.119, 1969.16, 22.705, 62.207], rel=1e-3)


@settings(max_examples=25, phases=[Phase.generate])
@given(st.floats(1, 5), st.floats(-0.06, 0.06), st.floats(-0.1, 0.1), st.floats(-0.5, 0.08), st.integers(-6, 6))
def test_the_way_g_is_written_does_not_matter(distance, bend, twist, steepness, power):
    margin = f"({distance} - 0.8*X - 0.6*Y + {bend}*Z^2 + {twist}*Y*Z)"
    result = solved(hidden(f"1e{power} * {margin} * exp({steepness} * X)", "XYZ"))
    assert result.beta == pytest.approx(nearest(margin, "XYZ", [1, 1, 0.1]), abs=0.02)


@pytest.mark.parametrize(
    "limit_state", ["1 - exp(X + 0.7*Y - 7)", "tanh(3.5 - X - 0.3*Y)", "5 - (1 + 0.1*Y) / sqrt((1 - 0.27*X)^2 + 0.01)"]
)
def test_the_centre_does_not_wander_where_g_saturates_or_resonates(limit_state):
    start = [4.5, 3] if "exp" in limit_state else [2.9, 0.5]
    result = solved(hidden(limit_state))
    assert result.beta == pytest.approx(nearest(limit_state, "XY", start), abs=0.02)
    assert result.calls < 100


def test_a_slope_that_leads_away_from_failure_gives_no_wrong_number():
    result = solved(hidden("(3 - 0.8*X - 0.6*Y) * exp(0.5*X)"))
    assert result.status != "ok" or result.beta == pytest.approx(3, abs=0.02)


def test_an_origin_that_fails():
    assert solved(hidden("X + Y - 2")).beta == pytest.approx(-(2**0.5), abs=1e-3)


@pytest.mark.parametrize("phase", range(4))
def test_noise_is_averaged_out(phase):
    result = solved(hidden(f"3 - 0.6*X - 0.8*Y + 0.04*sin(7919*X + 5381*Y + 3571*Z + {phase})", "XYZ"))
    assert result.beta == pytest.approx(3, abs=0.04)
    assert result.calls < 150


def test_noise_that_swamps_the_answer_is_not_ok():
    assert solved(hidden("3 - 0.6*X - 0.8*Y + 0.7*sin(7919*X + 5381*Y)")).status != "ok"


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_a_system_follows_its_nearest_limit_state_in_any_units(unit):
    result = solved(standard({"far": f"{unit} * (5 - X)", "near": "2.5 - Y - 0.02*Y^2"}))
    assert (result.status, result.beta) == ("ok", pytest.approx((1.2**0.5 - 1) / 0.04, abs=2e-3))


def test_a_second_mode_of_a_system_is_not_left_out_in_silence():
    result = solved(standard({"a": "3 - X", "b": "1000 * (3.05 - Y)", "c": "9 - Z"}, "XYZ"))
    assert (result.status, result.beta) == ("doubtful", pytest.approx(3, abs=1e-3))


@pytest.mark.parametrize(
    "limit_state", ["5 - X - 3.5*(Z > 1.5)", "3 - abs(X + 0.01) + 0*Y*Z", "3 - X - 0.5*(Y^2 + Z^2)"]
)
def test_a_plane_that_misses_most_of_pf_is_not_ok(limit_state):
    assert solved(hidden(limit_state, "XYZ")).status != "ok"


def test_the_star_draws_in_from_where_g_is_undefined():
    result = solved(hidden("2.5 - X + 0 * sqrt(Y + 1.9)"))
    assert result.beta == pytest.approx(2.5, abs=1e-3)


@pytest.mark.parametrize(
    ("limit_state", "options", "words"),
    [
        ("1 + X^2 + Y^2", {}, "never"),
        ("sqrt(X - 1) + Y", {}, "undefined"),
        ("3 - X - Y", {"max_calls": 8}, "max_calls"),
    ],
)
def test_no_number_without_a_settled_surface(limit_state, options, words):
    result = solved(hidden(limit_state), **options)
    assert (result.status, result.pf) == ("failed", None)
    assert words in result.warnings[0]


def test_every_budget_is_kept_and_an_unchecked_answer_is_not_ok():
    problem = black_box(SPECS["A"])
    needed = solved(problem).calls
    for budget in np.arange(1, needed).tolist():
        result = solved(problem, max_calls=budget)
        assert result.status != "ok" and result.calls <= budget
