import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

import relflow
from relflow_plugins.support.second_order.formulas import FORMULAS, paraboloid
from textbook import EXACT_PF, SPECS, black_box, normal, problem, standard

PUBLISHED = {
    "A": [5.9670e-4, 6.4570e-4, 5.9779e-4, 5.9775e-4],
    "C": [0.123184, 0.17270, 0.127936, 0.127154],
    "D": [0.042928, 0.052728, 0.044027, 0.043800],
    "E": [4.1207e-3, None, 4.1928e-3, 4.1760e-3],
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_four_formulas(name):
    for formula, pf in zip(FORMULAS, PUBLISHED[name], strict=True):
        result = relflow.solve(problem(name), "sorm", formula=formula)
        assert result.details["formulas"][formula] == pytest.approx(result.pf)
        assert pf is None or result.pf == pytest.approx(pf, rel=2e-5)


@pytest.mark.parametrize("name", "ABCDE")
def test_a_black_box(name):
    result = relflow.solve(black_box(SPECS[name]), "sorm")
    assert (result.status, result.pf) == ("ok", pytest.approx(EXACT_PF[name], rel=0.025))


@given(st.floats(0, 8), st.floats(-1, 5))
def test_the_paraboloid_integral(beta, kappa):
    exact = quad(lambda t: ndtr(-beta - kappa * t * t / 2) * math.exp(-t * t / 2), 0, 12, epsabs=0)[0]
    assert paraboloid(beta, np.array([kappa])) * ndtr(-beta) == pytest.approx(exact * (2 / math.pi) ** 0.5, 1e-4, 0)


@pytest.mark.parametrize("name", "CDE")
def test_laplace_is_doubtful_at_small_beta(name):
    assert relflow.solve(problem(name), "sorm", formula="laplace").status == "doubtful"


@pytest.mark.parametrize(
    "step", [{"method": "sorm", "formula": "laplace"}, {"method": "asymptotic"}, {"method": "asymptotic", "order": 1}]
)
@pytest.mark.parametrize("beta", [-6, -1, 0, 0.2, 0.5, 1, 2, 2.5, 6])
def test_an_asymptotic_formula_is_ok_on_a_plane_only_far_out(step, beta):
    # φ(β)/β exceeds Φ(−β) by 13 % at β = 2.5, and by 3 % at 6.
    result = relflow.solve(standard(f"{beta} - 0.6 * X - 0.8 * Y"), **step)
    assert (result.status == "ok") == (abs(beta) == 6)


def test_asymptotic_is_not_excused_by_an_earlier_step_with_the_same_error(tmp_path):
    steps = [{"method": "sorm", "formula": "laplace", "check": check, "name": f"s{check}"} for check in (True, False)]
    study = {"variables": {"X": normal(), "Y": normal()}, "limit_state": "3 - X - Y", "steps": [*steps, "asymptotic"]}
    *_, laplace, asymptotic = relflow.run(study, out=tmp_path).results
    assert (asymptotic.status, asymptotic.pf) == ("doubtful", pytest.approx(laplace.pf, rel=1e-5))


@pytest.mark.parametrize("method", ["sorm", "asymptotic", "sensitivity", "partial_factors"])
def test_nothing_builds_on_a_failed_form(method, tmp_path):
    study = SPECS["A"] | {"steps": [{"method": "form", "max_iterations": 1}, method]}
    form, later = relflow.run(study, out=tmp_path).results
    assert (form.status, later.status, later.calls) == ("failed", "failed", 0)


@pytest.mark.parametrize("method", ["sorm", "asymptotic"])
def test_the_complement_when_the_origin_fails(method):
    safe = relflow.solve(problem("A"), method)
    assert relflow.solve(problem("A", limit_state="S - R"), method).beta == pytest.approx(-safe.beta)


def test_every_design_point_counts():
    result = relflow.solve(standard("5 - Y - 0.5 * (X - 0.1)^2"), "sorm")
    assert (result.status, result.pf) == ("ok", pytest.approx(3.01631e-3, rel=0.02))


@pytest.mark.parametrize("method", ["sorm", "asymptotic"])
def test_a_series_system_of_any_scale(method):
    result = relflow.solve(standard({"a": "1e6 * (4 - X)", "b": "1e-6 * (4 - Y + 0.1 * Z^2)"}, "XYZ"), method)
    curved = quad(lambda t: ndtr(-4 - 0.1 * t * t) * math.exp(-t * t / 2), -9, 9)[0] / math.sqrt(2 * math.pi)
    assert (result.status, result.pf) == ("ok", pytest.approx(ndtr(-4) + curved, rel=0.01 if method == "sorm" else 0.1))


@pytest.mark.parametrize("method", ["sorm", "asymptotic"])
@pytest.mark.parametrize(
    "limit_state",
    [
        "3 - X + abs(Y)",
        "3 - X + 5 * Y^4",
        "3 - X + 3 * max(abs(Y) - 0.3, 0)",
        "9 - X^2 - Y^2",
        "max(3 - X, 2 - Y)",
        "abs(X - 3) - 0.05 + 0 * Y",
        "1 + X^2 + Y^2",
        {"a": "3 - X", "b": "2 - Y"},
    ],
)
def test_never_ok_where_a_paraboloid_will_not_do(method, limit_state):
    result = relflow.solve(standard(limit_state, system="parallel"), method)
    assert result.status != "ok"


def test_an_undefined_formula_gives_no_number():
    result = relflow.solve(standard("3 - X - 0.15 * Y^2"), "sorm", formula="tvedt")
    assert result.status == "failed"
    assert "breitung" in result.warnings[0]
    assert result.details["formulas"]["breitung"] == pytest.approx(ndtr(-3) / 0.1**0.5, rel=1e-3)


def test_an_earlier_design_point_is_reused(tmp_path):
    model = {"type": "python", "function": lambda R, S: R - S, "vectorized": True}
    study = {"variables": SPECS["A"]["variables"], "model": model, "steps": ["form", "sorm", "asymptotic"]}
    form, sorm, _ = relflow.run(study, out=tmp_path).results
    assert sorm.calls + form.calls == relflow.solve(black_box(SPECS["A"]), "sorm").calls


@pytest.mark.parametrize("order", [1, 2])
def test_asymptotic_value(order):
    result = relflow.solve(problem("A"), "asymptotic", order=order)
    assert result.details["likeliest_point"] == pytest.approx({"R": 80.450, "S": 80.450}, abs=5e-4)
    assert (result.status, result.pf) == ("ok", pytest.approx(5.9599e-4, abs=5e-9))


def test_asymptotic_in_normal_variables_is_laplaces_formula():
    curved = relflow.Problem({"X": normal(10, 2), "Y": normal(0, 1e3)}, "5 - (X - 10) / 2 + 0.2 * (Y / 1e3)^2")
    plane = math.exp(-12.5) / math.sqrt(2 * math.pi) / 5
    first, second = (relflow.solve(curved, "asymptotic", order=order) for order in (1, 2))
    assert (first.status, first.pf) == ("doubtful", pytest.approx(plane, rel=1e-5))
    assert (second.status, second.pf) == ("ok", pytest.approx(plane / 3**0.5, rel=1e-5))


def test_asymptotic_refuses_a_density_without_a_peak():
    flat = {"dist": "uniform", "lower": 0, "upper": 1}
    result = relflow.solve(relflow.Problem({"X": flat, "Y": flat}, "X + Y - 0.1"), "asymptotic")
    assert result.status == "failed"


def test_a_surface_that_bends_away_and_comes_back_is_doubted():
    # Three equal troughs, at 0 and ±1.05, so the paraboloid at the first holds under half of pf.
    assert relflow.solve(standard("3 + 0.5 * (1 - cos(6 * X)) - Y"), "sorm").status == "doubtful"
