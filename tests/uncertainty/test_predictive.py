"""The point, interval and predictive estimates."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

import relflow
from calibration import FLAT_LINE, least_squares, line_data, liquefaction, update
from textbook import gumbel, lognormal, normal

APPROACHES = ["joint", "nested", "approximate", "separated"]
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(80)
WEIGHTS = WEIGHTS / WEIGHTS.sum()


def predict(problem, approach, **options):
    return relflow.solve(problem, "predictive", approach=approach, **options)


def margin(parameter, limit_state="R - S", mean="m", **keys):
    return relflow.Problem(
        {"R": normal(mean, 0.6), "S": normal(0, 0.8)}, limit_state, parameters={"m": parameter}, **keys
    )


@pytest.mark.parametrize("approach", APPROACHES)
def test_the_point_and_interval_estimates_for_liquefaction(approach):
    result = predict(liquefaction(), approach)
    assert result.status == "ok"
    assert result.interval is None
    assert result.details["point_estimate"]["beta"] == pytest.approx(0.22150, abs=5e-6)
    assert result.details["sigma_beta"] == pytest.approx(0.152425, abs=5e-7)
    assert result.details["beta_band"] == pytest.approx([0.22150 - 0.152425, 0.22150 + 0.152425], abs=1e-5)
    assert result.details["sensitivities"] == pytest.approx({"t1": 0.1870, "t2": -0.1153}, abs=5e-5)


@pytest.mark.parametrize(
    ("approach", "beta", "digits"),
    [("approximate", 0.218975, 5e-7), ("joint", 0.21898, 5e-6), ("nested", 0.21898, 5e-6)],
)
def test_the_predictive_beta_for_liquefaction(approach, beta, digits):
    assert predict(liquefaction(), approach).beta == pytest.approx(beta, abs=digits)


def test_liquefaction_by_sampling():
    result = predict(liquefaction(), "joint", using={"method": "monte_carlo", "samples": 2**19, "design": "sobol"})
    assert result.pf == pytest.approx(0.404, abs=5e-4)


@settings(max_examples=6)
@given(st.floats(-2, 5), st.floats(0.1, 2), st.sampled_from(APPROACHES))
def test_every_approach_is_exact_for_a_linear_normal_margin(mean, std, approach):
    result = predict(margin(normal(mean, std)), approach, **{"samples": 16} if approach == "separated" else {})
    assert result.beta == pytest.approx(mean / np.hypot(1, std), abs=2e-3)
    assert result.details["sigma_beta"] == pytest.approx(std, rel=1e-4)


@pytest.mark.parametrize("approach", APPROACHES)
def test_a_samplers_error_reaches_the_interval(approach):
    result = predict(margin(normal(3, 0.5)), approach, using={"method": "importance_sampling", "target_cov": 0.03})
    low, high = result.interval
    assert result.status == "ok"
    assert low < ndtr(-3 / np.hypot(1, 0.5)) < high
    assert 1.05 < high / low < 1.5


def test_the_distribution_of_a_skewed_beta():
    exact = scipy.stats.lognorm(np.sqrt(np.log(1.04)), scale=4 / np.sqrt(1.04))
    result = predict(margin(lognormal(4, 0.8)), "separated")
    found = result.details["beta_distribution"]
    assert [found["5 %"], found["50 %"], found["95 %"]] == pytest.approx(exact.ppf([0.05, 0.5, 0.95]), abs=0.01)
    assert (found["mean"], found["std"]) == pytest.approx((4, 0.8), abs=0.01)
    assert result.pf == pytest.approx(exact.expect(lambda beta: ndtr(-beta)), rel=0.01)
    assert result.plots


@pytest.mark.parametrize("approach", ["approximate", "nested"])
def test_a_beta_with_no_slope_at_the_mean_is_not_taken_as_certain(approach):
    result = predict(margin(normal(0, 1), "R - S - 0.3 * m^2", mean=4), approach)
    assert result.status == "doubtful"
    assert "separated" in result.warnings[0]


def test_separated_follows_a_beta_that_bends():
    result = predict(margin(normal(0, 1), "R - S - 0.3 * m^2", mean=4), "separated")
    assert result.pf == pytest.approx(WEIGHTS @ ndtr(0.3 * NODES**2 - 4), rel=0.03)


@pytest.mark.parametrize(("approach", "using"), [("joint", "importance_sampling"), ("separated", "form")])
def test_an_uncertain_standard_deviation(approach, using):
    spread = {"dist": "lognormal", "mu_log": 0, "sigma_log": 0.2}
    problem = relflow.Problem({"R": normal(3.5, "2 * half")}, "R", parameters={"s": spread, "half": "s / 2"})
    result = predict(problem, approach, using=using)
    assert result.pf == pytest.approx(WEIGHTS @ ndtr(-3.5 * np.exp(-0.2 * NODES)), rel=0.06)


def test_an_uncertain_parameter_of_a_correlated_variable():
    variables = {"X1": {"dist": "lognormal", "mu_log": "m", "sigma_log": 0.198042}, "X2": gumbel(20, 5)}
    keys = {"parameters": {"m": normal(2.282975, 0.05)}, "correlation": [["X1", "X2", 0.5]]}
    joint, nested = (predict(relflow.Problem(variables, "X1^2 - 2 * X2", **keys), how) for how in ("joint", "nested"))
    assert joint.details["sensitivities"]["m"] == pytest.approx(5.836, abs=1e-3)
    assert joint.beta == pytest.approx(nested.beta, abs=1e-4)


def test_a_prior_that_rests_on_another_parameter():
    problem = margin(1).replace(parameters={"base": normal(3, 0.3), "m": normal("base", 0.4)})
    for approach in ("joint", "nested"):
        result = predict(problem, approach)
        assert result.beta == pytest.approx(3 / np.hypot(1, 0.5), abs=1e-3)
        assert result.details["sigma_beta"] == pytest.approx(0.5, abs=2e-3)


def test_a_parameter_correlated_with_a_variable_needs_joint():
    problem = margin(normal(3, 0.5), "R + m - S", mean=0, correlation=[["m", "S", 0.5]])
    assert predict(problem, "joint").beta == pytest.approx(3 / np.sqrt(1.25 - 0.4), abs=1e-4)
    assert "joint" in predict(problem, "nested").warnings[0]


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("name", ["m", "twice"])
def test_a_model_that_takes_the_parameter_or_one_derived_from_it(approach, name):
    models = {"m": lambda R, S, m: R + m - S, "twice": lambda R, S, twice: R + twice / 2 - S}
    problem = margin(1, models[name], mean=0).replace(parameters={"m": normal(3, 0.5), "twice": "2 * m"})
    result = predict(problem, approach)
    assert result.status == "ok"
    assert result.beta == pytest.approx(3 / np.hypot(1, 0.5), abs=2e-3)
    assert result.details["sigma_beta"] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("approach", APPROACHES)
def test_the_inner_steps_doubts_are_carried(approach):
    assert predict(margin(normal(3, 0.3), "m - abs(R)", mean=0), approach).status == "doubtful"


@pytest.mark.parametrize("approach", APPROACHES[1:])
def test_an_inner_step_that_sees_no_failure_gives_no_number(approach):
    assert predict(margin(normal(6, 0.3)), approach, using={"method": "monte_carlo", "samples": 100}).status == "failed"


@pytest.mark.parametrize("approach", APPROACHES)
def test_a_budget_is_shared_among_the_inner_samplers(approach):
    result = predict(margin(normal(1, 0.5)), approach, using="monte_carlo", max_calls=400_000)
    assert result.calls <= 400_000
    assert result.pf == pytest.approx(ndtr(-1 / np.hypot(1, 0.5)), rel=0.1)


def test_a_prior_that_reaches_invalid_values_is_not_ok():
    problem = relflow.Problem({"R": normal(3, "s")}, "R", parameters={"s": normal(1, 0.5)})
    result = predict(problem, "separated")
    assert result.status != "ok"
    assert "truncate" in " ".join(result.warnings)


def test_with_nothing_uncertain_it_says_so():
    assert "No uncertain parameter" in predict(margin(3), "joint").warnings[0]
    with pytest.raises(relflow.InputError, match="using"):
        predict(margin(3), "joint", samples=100)


@pytest.mark.parametrize(("approach", "using"), [("joint", "importance_sampling"), ("separated", "form")])
def test_after_a_regression_the_prediction_is_student_t(approach, using):
    """Marginals and correlations alone give half of this, as they lose that the coefficients spread with sigma."""
    data, far = line_data(12), np.array([1, 13])
    coefficients, inverse, squares = least_squares(data)
    load = scipy.stats.t(10, far @ coefficients, np.sqrt(squares / 10 * (1 + far @ inverse @ far))).ppf(1e-3)
    problem = relflow.Problem({"e": normal()}, f"a + 13 * b + s * e - {load}", parameters={"a": 0, "b": 0, "s": 1})
    result = predict(update(data, problem, **FLAT_LINE).problem, approach, using=using)
    assert result.pf == pytest.approx(1e-3, rel=0.1)
    assert result.interval is None or result.interval[0] < 1e-3 < result.interval[1]


@pytest.mark.parametrize("transform", ["nataf", "orthogonal", {"type": "rosenblatt", "order": ["S", "R"]}])
def test_the_band_on_a_model_is_the_same_under_every_transform(transform):
    variables, pair = {"R": normal(9, 1), "S": normal(3, 2)}, [["R", "S", 0.5]]
    problem = relflow.Problem(variables, lambda R, S, k: R - k * S, parameters={"k": normal(1, 0.1)}, correlation=pair)
    # β = (9 − 3k)/√(1 − 2k + 4k²)
    slope = -3 / 3**0.5 - 6 * 3 / 3**1.5
    found = predict(problem, "joint", transform=transform, jobs=1).details["sensitivities"]
    assert found["k"] == pytest.approx(slope, rel=2e-3)


def test_too_few_samples_for_the_parameters_are_refused_before_any_run():
    parameters = {f"m{index}": normal(0, 0.1) for index in range(14)}
    problem = relflow.Problem({"R": normal(5, 1)}, " - ".join(["R", *parameters]), parameters=parameters)
    result = predict(problem, "separated", samples=16)
    assert (result.status, result.calls) == ("failed", 0)
    assert "17 samples" in result.warnings[0]
