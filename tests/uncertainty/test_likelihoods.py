"""Each likelihood against a closed form, or against quadrature on a grid."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import log_ndtr

import relflow
from calibration import FLAT_LINE, LINE, assert_posterior, grid_moments, least_squares, line_data, liquefaction, update
from textbook import lognormal, normal

DATA = line_data()
DESIGN = np.column_stack([np.ones(20), DATA["x"]])


def conjugate(mean, covariance, y, variances):
    precision = np.linalg.inv(covariance) + DESIGN.T / variances @ DESIGN
    posterior = np.linalg.inv(precision)
    return posterior @ (np.linalg.solve(covariance, mean) + DESIGN.T / variances @ y), posterior


def test_a_regression_with_flat_priors_is_student_t():
    coefficients, inverse, squares = least_squares(DATA)
    result = update(DATA, **FLAT_LINE)
    assert result.pf is None
    assert_posterior(result, "ab", coefficients, inverse * squares / (20 - 2 - 2))
    best = result.details["maximum_likelihood"]
    assert [best[name] for name in "abs"] == pytest.approx([*coefficients, np.sqrt(squares / 20)], rel=1e-5)
    sigma = np.sqrt(scipy.stats.invgamma(9, scale=squares / 2).ppf([0.025, 0.5, 0.975]))
    assert [result.details["posterior"]["s"][key] for key in ("low", "median", "high")] == pytest.approx(sigma, 0.04)
    assert result.details["chain"]["effective_samples"] > 2000


@settings(max_examples=5)
@given(st.integers(-9, 9), st.integers(-9, 9))
def test_the_units_do_not_matter(x_power, y_power):
    data = {"x": DATA["x"] * 10.0**x_power, "y": DATA["y"] * 10.0**y_power}
    best = update(data, **FLAT_LINE, samples=2000).details["maximum_likelihood"]
    assert best["b"] == pytest.approx(least_squares(DATA)[0][1] * 10.0 ** (y_power - x_power), rel=1e-5, abs=0)


def test_measurement_error_adds_to_the_variance_and_correlated_priors_count():
    errors = np.linspace(0.2, 1.5, 20)
    problem = relflow.Problem(parameters={"a": normal(3, 0.3), "b": normal(2.1, 0.1)}, correlation=[["a", "b", 0.6]])
    result = update(DATA | {"e": errors}, problem, **LINE, sigma=0.4, measurement_error="e")
    prior = np.array([[0.09, 0.018], [0.018, 0.01]])
    assert_posterior(result, "ab", *conjugate([3, 2.1], prior, DATA["y"], 0.16 + errors**2))


def test_a_flat_sigma_beside_measurement_error_has_jeffreys_prior():
    y = DATA["y"] - 2 * DATA["x"]

    def log_density(a, s):
        variance = s**2 + 0.3**2
        return np.log(s / variance) - 10 * np.log(variance) - ((y - a[..., None]) ** 2).sum(-1) / (2 * variance)

    result = update({"y": y}, observed="y", prediction="a", sigma="s", flat=["a", "s"], measurement_error=0.3)
    assert_posterior(result, "as", *grid_moments(log_density, np.linspace(2, 4, 200), np.linspace(0.002, 1.2, 300)))


def test_a_correction_to_a_definition():
    problem = relflow.Problem({"x": normal()}, "code", define={"code": "1.5 * x"})
    result = update(
        DATA, problem, **LINE | {"prediction": "code"}, correction={"c": 1, "k": "x"}, sigma=0.5, flat=["c", "k"]
    )
    coefficients, inverse, _ = least_squares(DATA)
    assert_posterior(result, "ck", coefficients - [0, 1.5], inverse * 0.25)


def sites(count, seed=3):
    rng = np.random.default_rng(seed)
    blows, stress = rng.uniform(2, 40, count), rng.uniform(0.05, 0.5, count)
    margin = blows - 18.5 * np.log(stress) - 48.4 + 5.72 * rng.standard_normal(count)
    return {"N": blows, "S": stress, "liquefied": margin <= 0}


def test_records_against_quadrature():
    data = sites(60)

    def log_density(t1, t2):
        margin = data["N"] - t1[..., None] * np.log(data["S"]) - t2[..., None]
        prior = scipy.stats.multivariate_normal([18.5, 48.4], [[2.68**2, 13.024], [13.024, 5.01**2]])
        return log_ndtr(np.where(data["liquefied"], -1, 1) * margin / 5.72).sum(-1) + prior.logpdf(np.dstack([t1, t2]))

    # The study's own limit state, whose unrecorded variable gamma is the model error.
    result = update(data, liquefaction(), failed="liquefied")
    assert_posterior(
        result, ["t1", "t2"], *grid_moments(log_density, np.linspace(6, 30, 150), np.linspace(28, 70, 150))
    )


def test_known_parameters_are_recovered_from_simulated_records():
    options = {"failed": "liquefied", "prediction": "N - t1 * ln(S) - t2", "sigma": "s", "flat": ["t1", "t2", "s"]}
    result = update(sites(1500), **options, samples=8000)
    assert result.status == "ok"
    for name, truth in {"t1": 18.5, "t2": 48.4, "s": 5.72}.items():
        found = result.details["posterior"][name]
        assert abs(found["mean"] - truth) < 3 * found["std"] < 0.2 * truth


def test_a_survived_proof_load_raises_the_resistance():
    problem = relflow.Problem({"R": lognormal("m", 10), "S": normal(50, 5)}, "R - S", parameters={"m": normal(100, 10)})

    def log_density(m):
        spread = np.sqrt(np.log1p(100 / m**2))
        return 3 * log_ndtr((np.log(m / 105) - spread**2 / 2) / spread) - (m - 100) ** 2 / 200

    result = update({"S": [105] * 3, "outcome": ["survived"] * 3}, problem, failed="outcome")
    assert_posterior(result, "m", *grid_moments(log_density, np.linspace(60, 160, 500)))
    assert "Every record survived" in result.warnings[0]


@pytest.mark.parametrize("error", [0, 5, 60])
def test_the_mean_of_a_measured_variable_is_conjugate(error):
    values = 300 + np.hypot(20, error) * np.random.default_rng(2).standard_normal(8)
    problem = relflow.Problem({"fy": normal("m", 20)}, parameters={"m": normal(280, 15)})
    precision = 1 / 225 + 8 / (400 + error**2)
    result = update({"fy": values}, problem, variable="fy", measurement_error=error)
    assert_posterior(result, "m", (280 / 225 + values.sum() / (400 + error**2)) / precision, 1 / precision)


def test_a_weibull_fit_has_scipys_maximum():
    values = 40 * np.random.default_rng(4).weibull(6, 25)
    problem = relflow.Problem({"R": {"dist": "weibull", "shape": "k", "scale": "c"}}, parameters={"k": 3, "c": 30})
    best = update({"R": values}, problem, variable="R", flat=["k", "c"], samples=2000).details["maximum_likelihood"]
    shape, _, scale = scipy.stats.weibull_min.fit(values, floc=0)
    assert (best["k"], best["c"]) == pytest.approx((shape, scale), rel=1e-3)


def test_an_unrecorded_lognormal_factor_is_the_model_error():
    factor = {"dist": "lognormal", "mu_log": 0, "sigma_log": 0.1}
    problem = relflow.Problem({"e": factor}, parameters={"k": normal(0, 1), "ratio": "exp(k)"})
    x = np.arange(1.0, 7)
    y = 2 * x * np.exp(0.1 * np.random.default_rng(5).standard_normal(6))
    result = update({"x": x, "y": y}, problem, observed="y", prediction="ratio * x * e")
    assert_posterior(result, "k", np.log(y / x).sum() * 100 / 601, 1 / 601)


def test_a_parameter_that_the_data_do_not_touch_follows_its_correlation():
    problem = relflow.Problem(parameters={"a": normal(0, 1), "other": normal(0, 2)}, correlation=[["a", "other", 0.8]])
    result = update({"y": [1.0]}, problem, observed="y", prediction="a", sigma=1)
    assert_posterior(result, ["a", "other"], [0.5, 0.8], [[0.5, 0.8], [0.8, 4 - 1.28]])


def test_two_updates_in_turn_equal_one_with_all_the_data():
    first, second = ({name: column[start::2] for name, column in DATA.items()} for start in (0, 1))
    result = update(second, update(first, **FLAT_LINE).problem, **LINE, sigma="s")
    coefficients, inverse, squares = least_squares(DATA)
    assert_posterior(result, "ab", coefficients, inverse * squares / 16)


def test_a_prior_keeps_its_bounds():
    problem = relflow.Problem(parameters={"a": {"dist": "uniform", "lower": 0, "upper": 1}})
    result = update({"y": [0.9]}, problem, observed="y", prediction="a", sigma=0.2)
    exact = scipy.stats.truncnorm(-4.5, 0.5, 0.9, 0.2)
    assert_posterior(result, "a", exact.mean(), exact.var())
    marginal = result.problem.uncertain["a"]
    assert marginal.support == pytest.approx((0, 1))
    assert marginal.skewness == pytest.approx(exact.stats("s"), abs=0.15)
