import math

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import relflow


def variable(**keys):
    return relflow.Problem({"X": {"dist": "generalized_lambda", **keys}}).declared["X"]


def by_lambdas(*lambdas):
    return variable(**{f"lambda{number}": value for number, value in enumerate(lambdas, start=1)})


def test_the_fit_to_a_standard_normal():
    fitted = variable(mean=0, std=1, skewness=0, kurtosis=3)
    assert list(fitted.parameters.values()) == pytest.approx([0, 0.19745, 0.13491, 0.13491], abs=5e-6)


@pytest.mark.parametrize("shape", [-0.2, -0.01, 0.135, 0.9, 3.0])
def test_equal_lambdas_are_tukeys_distribution(shape):
    ours, peer = by_lambdas(0, shape, shape, shape), scipy.stats.tukeylambda(shape)
    x = peer.ppf(levels := np.array([0.001, 0.2, 0.5, 0.97]))
    assert ours.cdf(x) == pytest.approx(levels)
    assert ours.pdf(x) == pytest.approx(peer.pdf(x))
    assert (ours.std, ours.kurtosis - 3) == pytest.approx((peer.std(), peer.stats("k")), rel=1e-6)


def test_the_limits_at_which_the_lambdas_vanish():
    logistic = variable(mean=0, std=math.pi / math.sqrt(3), kurtosis=4.2)
    assert logistic.sf([1, 50, 300]) == pytest.approx(scipy.stats.logistic.sf([1, 50, 300]), rel=1e-4, abs=0)
    exponential = variable(mean=1, std=1, skewness=2, kurtosis=9)
    assert exponential.sf([0.5, 20]) == pytest.approx(np.exp([-0.5, -20]), rel=1e-4, abs=0)


def test_far_tails_keep_their_relative_accuracy():
    pareto, x = by_lambdas(1, -1, 0, -0.1), np.array([1.5, 1e3, 1e20])
    assert pareto.sf(x) == pytest.approx(x**-10, rel=1e-9, abs=0)
    assert pareto.pdf(x) == pytest.approx(10 * x**-11, rel=1e-9, abs=0)
    assert by_lambdas(-1, -1, -0.1, 0).cdf(-x) == pytest.approx(x**-10, rel=1e-9, abs=0)


def test_outside_the_support():
    bounded = by_lambdas(1, 0.5, 0.2, 0.3)
    assert bounded.support == pytest.approx((-1, 3))
    np.testing.assert_array_equal(bounded.cdf([-np.inf, -2, 4, np.inf, np.nan]), [0, 0, 1, 1, np.nan])
    np.testing.assert_array_equal(bounded.pdf([-np.inf, -2, 4, np.inf, np.nan]), [0, 0, 0, 0, np.nan])


def test_a_moment_that_does_not_exist_is_not_finite():
    heavy = by_lambdas(0, -1, -0.3, -0.1)
    assert math.isfinite(heavy.skewness)
    assert heavy.kurtosis == math.inf


@given(st.one_of(st.tuples(*[st.floats(1e-3, 1)] * 2), st.tuples(*[st.floats(-0.2, -1e-3)] * 2)))
def test_any_member_is_found_again_from_its_moments(shape):
    member = by_lambdas(2, math.copysign(0.3, shape[0]), *shape)
    moments = {key: getattr(member, key) for key in ("mean", "std", "skewness", "kurtosis")}
    by_quadrature = relflow.Distribution.moments(variable(**moments))
    assert by_quadrature == pytest.approx(tuple(moments.values()), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lambda1": 0, "lambda2": 1, "lambda3": -0.2, "lambda4": 0.3}, "do not rise"),
        ({"lambda1": 0, "lambda2": 1, "lambda3": -0.2, "lambda4": -0.1}, "less than zero"),
        ({"mean": 0, "std": 1, "kurtosis": 0.2}, "add 3"),
        ({"mean": 0, "std": 1, "skewness": 2, "kurtosis": 5.1}, "kurtosis of about 9"),
    ],
)
def test_bad_parameters(keys, message):
    with pytest.raises(relflow.InputError, match=message):
        variable(**keys)


def test_form_on_one_variable_is_exact():
    spec = {"dist": "generalized_lambda", "lambda1": 0, "lambda2": -1, "lambda3": -0.1, "lambda4": -0.05}
    quantile = -(1e-6**-0.1 - (1 - 1e-6) ** -0.05)
    assert relflow.solve(relflow.Problem({"X": spec}, f"X - ({quantile})"), "form").pf == pytest.approx(1e-6, rel=1e-3)


@pytest.mark.parametrize("unit", [1e-30, 1e-12, 1e30])
def test_normal_scores_do_not_depend_on_the_unit(unit):
    scaled, u = variable(mean=10 * unit, std=2 * unit), np.linspace(-3, 3, 13)
    assert scaled.to_normal(scaled.from_normal(u)) == pytest.approx(u, abs=1e-9)
