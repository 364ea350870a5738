import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relflow
from textbook import FORM_BETA, SPECS, black_box, lognormal, normal, problem, standard

METHODS = ["mean_value", "jc", "practical"]


def test_mean_value_depends_on_how_g_is_written_and_says_so():
    for limit_state, beta in [(SPECS["B"]["limit_state"], 2.3517), ("fy - 4e5 / (pi * d^2)", 3.9339)]:
        result = relflow.solve(problem("B", limit_state=limit_state), "mean_value")
        assert result.beta == pytest.approx(beta, abs=5e-5)
        assert result.status == "doubtful"
        assert "2.8722" in result.warnings[0]


def test_mean_value_unchecked_takes_one_gradient_and_is_doubtful():
    result = relflow.solve(black_box(SPECS["D"]), "mean_value", check=False)
    assert (result.calls, result.status) == (5, "doubtful")


def test_mean_value_lengthens_its_step_on_rounded_outputs():
    model = {"type": "python", "function": lambda R, S: float(f"{R - S:.3g}")}
    rounded = relflow.Problem({"R": normal(200.123, 3), "S": normal(50, 4)}, model=model)
    assert relflow.solve(rounded, "mean_value", check=False, jobs=1).details["std"] == pytest.approx(5, rel=0.25)


@pytest.mark.parametrize("name", "ABCDE")
def test_jc_ends_where_form_does(name):
    assert relflow.solve(problem(name), "jc").beta == pytest.approx(FORM_BETA[name], abs=5e-6)
    assert relflow.solve(black_box(SPECS[name]), "jc").beta == pytest.approx(FORM_BETA[name], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "beta", "status"), [("A", 3.1752, "doubtful"), ("C", 1.2221, "ok"), ("D", 1.7770, "ok")]
)
def test_practical_values(name, beta, status):
    result = relflow.solve(problem(name), "practical")
    assert (result.beta, result.status) == (pytest.approx(beta, abs=5e-5), status)


@pytest.mark.parametrize("transform", ["orthogonal", "generalized_space"])
def test_the_stated_correlation_goes_to_the_equivalent_normals(transform):
    assert relflow.solve(problem("E"), "jc", transform=transform).beta == pytest.approx(2.66050, abs=5e-6)
    last = relflow.solve(problem("E"), "practical", transform=transform).details["history"][-1]
    a, b = (last["slope"][name] * last["std"][name] for name in ("X1", "X2"))
    mean = last["g"] + sum(last["slope"][name] * (last["mean"][name] - last["x"][name]) for name in ("X1", "X2"))
    assert last["beta"] == pytest.approx(mean / math.sqrt(a * a + b * b + 2 * 0.5 * a * b))


def test_the_history_of_jc_is_the_hand_calculation():
    first, second = relflow.solve(problem("A"), "jc").details["history"][:2]
    sigma = math.sqrt(math.log(1 + 0.12**2))
    assert first["x"] == pytest.approx({"R": 100, "S": 50})
    assert first["std"]["R"] == pytest.approx(100 * sigma)
    assert first["mean"]["R"] == pytest.approx(100 * (1 - sigma**2 / 2))
    assert first["beta"] == pytest.approx(
        (first["mean"]["R"] - first["mean"]["S"]) / math.hypot(*first["std"].values())
    )
    assert second["x"]["R"] == pytest.approx(
        first["mean"]["R"] + first["beta"] * first["alpha"]["R"] * first["std"]["R"]
    )


@pytest.mark.parametrize("method", METHODS)
@given(mean=st.floats(-5, 25), std=st.floats(0.5, 4), rho=st.floats(-0.8, 0.8))
def test_all_are_exact_for_linear_normal_problems(method, mean, std, rho):
    linear = relflow.Problem({"R": normal(mean, std), "S": normal(10, 2)}, "R - S", correlation=[["R", "S", rho]])
    result = relflow.solve(linear, method)
    assert result.beta == pytest.approx((mean - 10) / math.sqrt(std**2 + 4 - 4 * rho * std), abs=1e-5)
    assert result.status == "ok", result.warnings


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"copula": {"type": "clayton", "theta": 2, "variables": ["R", "S"]}}, "copula"),
        ({"variables": {"R": lognormal(100, 12), "S": normal("R / 2", 5)}}, "depends on other variables"),
    ],
)
def test_other_dependence_is_refused(method, changes, word):
    result = relflow.solve(problem("A", **changes), method)
    assert result.status == "failed"
    assert word in result.warnings[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit_state", ["3 - X * Y", "1 + X^2 + Y^2", "5 - Y - 0.5 * (X - 0.1)^2", "sqrt(X - 1) + Y"])
def test_never_ok_where_one_plane_will_not_do(method, limit_state):
    assert relflow.solve(standard(limit_state), method).status != "ok"


@pytest.mark.parametrize("method", METHODS)
def test_never_ok_on_a_parallel_system(method):
    assert relflow.solve(standard({"a": "3 - X", "b": "-1.1 - Y"}, system="parallel"), method).status != "ok"


def test_jc_stays_within_the_range_of_the_variables():
    result = relflow.solve(relflow.Problem({"X": {"dist": "exponential", "mean": 1}}, "X - 1e-4"), "jc")
    assert result.pf == pytest.approx(-math.expm1(-1e-4), rel=1e-5)


def test_a_variable_without_a_variance():
    heavy = relflow.Problem({"X": stats.cauchy()}, "30 - X")
    assert "no finite standard deviation" in relflow.solve(heavy, "mean_value").warnings[0]
    for method in ("jc", "practical"):
        assert relflow.solve(heavy, method).pf == pytest.approx(stats.cauchy.sf(30), rel=1e-4)
