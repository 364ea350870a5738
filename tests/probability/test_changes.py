"""Setting one parameter of a variable, as sweeps and sensitivities do."""

import numpy as np
import pytest
from scipy import stats

import relflow
from marginals import marginal

BY_LOGS = {"dist": "lognormal", "mu_log": "log(P)", "sigma_log": 0.2}


def changed(spec, **values):
    problem = relflow.Problem({"X": spec}, "X", parameters={"P": 5})
    return problem.with_values({key if key == "P" else f"X.{key}": value for key, value in values.items()}).declared[
        "X"
    ]


@pytest.mark.parametrize(
    ("written", "values", "mean", "std"),
    [
        ({"mean": 10, "std": 1}, {"mean": 20}, 20, 1),
        ({"mean": 10, "cov": 0.1}, {"mean": 20}, 20, 2),
        ({"mean": 10, "std": 1}, {"cov": 0.3, "mean": 20}, 20, 6),
        ({"mean": 10, "cov": 0.1}, {"mean": 20, "std": 3}, 20, 3),
    ],
)
def test_the_spread_that_was_written_is_held(written, values, mean, std):
    found = changed({"dist": "gumbel", **written}, **values)
    assert (found.mean, found.std) == pytest.approx((mean, std))


@pytest.mark.parametrize(
    "spec",
    [
        BY_LOGS,
        {"dist": "weibull", "shape": 3, "scale": 2, "loc": 1},
        {"dist": "triangular", "lower": 0, "mode": 1, "upper": 5},
        {"dist": "beta", "alpha": 2, "beta": 3, "upper": 20},
        {"dist": "gev", "loc": 1, "scale": 2, "shape": 0.1},
        {"dist": "exponential", "rate": 2, "loc": 1},
        {"dist": "scipy.gamma", "a": 3},
        stats.lognorm(0.3, scale=4),
        stats.Normal(mu=1, sigma=2),
        marginal({"dist": "gumbel", "mean": 1, "std": 2}),
    ],
)
def test_a_new_mean_keeps_the_std_of_a_variable_written_otherwise(spec):
    before, after = changed(spec), changed(spec, mean=8)
    assert (after.mean, after.std) == pytest.approx((8, before.std))
    assert changed(spec, mean=before.mean).quantile([0.01, 0.9]) == pytest.approx(before.quantile([0.01, 0.9]))
    assert changed(spec, cov=0.05).std == pytest.approx(0.05 * before.mean)


def test_an_own_parameter_holds_the_other_own_ones():
    spec = {"dist": "lognormal", "mean": 1, "std": 0.5}
    assert changed(spec, mu_log=2).parameters == pytest.approx({"mu_log": 2, "sigma_log": 0.472381, "loc": 0}, abs=1e-6)


def test_a_change_follows_the_parameters_changed_with_it():
    assert changed(BY_LOGS, std=1, P=7).mean == pytest.approx(7 * np.exp(0.02))


def test_an_exponential_that_starts_at_zero_still_does():
    found = changed({"dist": "exponential", "rate": 2}, mean=3)
    assert (found.support[0], found.std) == (0, pytest.approx(3))


def test_a_frozen_distribution_keeps_what_is_not_set():
    assert changed(stats.gamma(3, scale=2), a=5).parameters == {"a": 5, "loc": 0, "scale": 2}


def test_the_count_of_a_maximum():
    assert changed({"dist": "uniform", "lower": 0, "upper": 1}, maximum_of=9).mean == pytest.approx(0.9)


def test_an_unknown_parameter():
    with pytest.raises(relflow.InputError, match="Did you mean 'mean'"):
        changed(BY_LOGS, maen=1)
