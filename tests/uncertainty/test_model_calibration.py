"""Updating through the study's own model, and what later steps inherit."""

import pickle

import numpy as np
import pandas as pd
import pytest

import relflow
from calibration import FLAT_LINE, assert_posterior, grid_moments, least_squares, line_data, update
from textbook import gumbel, lognormal, normal

DATA = line_data(8)


def decay(x, a, b):
    return {"y": a * np.exp(-b * x)}


def with_model(function, vectorized, **keys):
    model = {"type": "python", "function": function, "vectorized": vectorized}
    return relflow.Problem({"x": normal(5, 1)}, "9 - y", model=model, **keys)


@pytest.mark.parametrize("vectorized", [True, False])
def test_parameters_inside_a_nonlinear_model(vectorized):
    x = np.linspace(0, 5, 8)
    y = 10 * np.exp(-0.4 * x) + 0.3 * np.random.default_rng(0).standard_normal(8)

    def log_density(a, b):
        misfit = ((y - a[..., None] * np.exp(-b[..., None] * x)) ** 2).sum(-1) / 0.09
        return -(misfit + (a - 7) ** 2 / 9 + (b - 0.8) ** 2 / 0.09) / 2

    problem = with_model(decay, vectorized, parameters={"a": normal(7, 3), "b": normal(0.8, 0.3)})
    result = update({"x": x, "y": y}, problem, observed="y", prediction="y", sigma=0.3)
    assert_posterior(result, "ab", *grid_moments(log_density, np.linspace(8, 12, 150), np.linspace(0.25, 0.6, 150)))
    assert vectorized or result.calls < 8 * 120
    assert pickle.loads(pickle.dumps(result.problem.uncertain["a"])).mean == result.problem.uncertain["a"].mean


def test_a_model_that_a_polynomial_cannot_follow_is_not_ok():
    def rippled(x, a):
        return {"y": a * x + 0.5 * np.sin(300 * a * x)}

    problem = with_model(rippled, False, parameters={"a": normal(2, 0.5)})
    result = update(DATA, problem, observed="y", prediction="y + 3", sigma=0.7, samples=4000)
    assert result.status != "ok"


def test_a_correction_runs_the_model_once_for_each_distinct_row():
    def code(x):
        return {"y": 1.5 * x}

    twice = {name: np.tile(column, 2) for name, column in DATA.items()}
    options = {"prediction": "y", "correction": {"c": 1, "k": "x"}, "sigma": 0.5, "flat": ["c", "k"]}
    result = update(pd.DataFrame(twice), with_model(code, False), observed="y", **options)
    coefficients, inverse, _ = least_squares(twice)
    assert_posterior(result, "ck", coefficients - [0, 1.5], inverse * 0.25)
    assert result.calls == 8


def test_the_budget_holds():
    problem = with_model(decay, False, parameters={"a": normal(7, 3), "b": normal(0.8, 0.3)})
    result = update(DATA, problem, observed="y", prediction="y", sigma=0.3, max_calls=50)
    assert result.status == "failed"
    assert result.calls <= 50


def test_a_costly_model_needs_a_column_for_each_variable():
    problem = with_model(decay, False, parameters={"a": normal(7, 3), "b": 1})
    result = update({"y": [1, 2]}, problem, observed="y", prediction="y", sigma=0.3)
    assert result.status == "failed"
    assert "The model takes x" in result.warnings[0]


def test_the_posterior_replaces_the_prior_and_leaves_the_rest():
    variables = {"X1": lognormal(10, 2), "X2": gumbel(20, 5)}
    before = relflow.Problem(variables, "X1^2 - 2 * X2", parameters={"a": 0}, correlation=[["X1", "X2", 0.5]])
    result = update(DATA, before, **FLAT_LINE)
    after, (coefficients, inverse, _) = result.problem, least_squares(DATA)
    assert after.constants["b"] == pytest.approx(coefficients[1], abs=0.1 * after.uncertain["b"].std)
    exact = inverse[0, 1] / np.sqrt(inverse[0, 0] * inverse[1, 1])
    assert after.declared_dependence.pearson(["a", "b"])[0, 1] == pytest.approx(exact, abs=0.02)
    assert after.uncertain["s"].skewness > 1
    assert after.uncertain["s"].support[0] >= 0
    assert relflow.solve(after, "form").beta == pytest.approx(2.68594, abs=1e-5)
    assert [plot.title for plot in result.plots][:3] == [f"Posterior of {name}" for name in "abs"]
    for marginal in after.uncertain.values():
        u = np.linspace(-5, 5, 11)
        x, step = marginal.from_normal(u), 1e-6 * marginal.std
        np.testing.assert_allclose(marginal.to_normal(x), u, atol=1e-9)
        np.testing.assert_allclose(
            marginal.pdf(x[:8]), (marginal.cdf(x + step) - marginal.cdf(x - step))[:8] / 2 / step, 1e-5
        )
