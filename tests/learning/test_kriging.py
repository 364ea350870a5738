"""The parts of the kriging surrogate, and other surrogates in its place."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from learning import assert_within, learnt
from relflow_plugins.support.learning.kernel import Inputs
from relflow_plugins.support.learning.likelihood import Likelihood
from relflow_plugins.support.learning.patchwork import Patchwork
from relflow_plugins.support.learning.propagation import positive
from relflow_plugins.support.learning.splitting import best_split
from relflow_plugins.support.learning.warp import Warp
from samplers import tail
from textbook import standard

REGRESSION = """
import numpy as np
import relflow

class Plane(relflow.Surrogate):
    def fit(self, u, g):
        self.weights = np.linalg.lstsq(np.column_stack([u, np.ones(len(u))]), g)[0]

    def predict(self, u):
        return u @ self.weights[:-1] + self.weights[-1]

class SurePlane(Plane):
    def spread(self, u):
        return np.full(len(u), 1e-6)

@relflow.hookimpl
def relflow_surrogates():
    return {"plane": relflow.Plugin(lambda *_: Plane()), "sure_plane": relflow.Plugin(lambda *_: SurePlane())}
"""


@pytest.fixture
def plugins(tmp_path):
    (path := tmp_path / "regression.py").write_text(REGRESSION)
    return [path]


def scattered(count, dimension, seed=0):
    u = 2 * np.random.default_rng(seed).standard_normal((count, dimension))
    return Inputs(u, u)


@given(st.floats(1e-6, 1e6), st.floats(-6, 6), st.floats(1e-3, 1e6), st.sampled_from([-1, 1]))
def test_the_warp_keeps_the_sign_and_can_be_undone(width, shift, size, sign):
    warp, g = Warp(width, shift), np.array([sign * size * width])
    assert np.sign(warp(g)) == sign
    assert warp.inverse(warp(g)) == pytest.approx(g, rel=1e-9)


@given(st.integers(0, 1000), st.integers(1, 4))
def test_the_likelihood_gradient_matches_differences(seed, dimension):
    u = scattered(12, dimension, seed).u
    likelihood = Likelihood(Inputs(u, np.expm1(u / 3)), 3 - u[:, 0] + np.sin(u.sum(axis=1)), 2.0)
    at = likelihood.start + 0.3 * np.random.default_rng(seed).standard_normal(len(likelihood.start))
    differences = optimize.approx_fprime(at, lambda point: likelihood.loss(point)[0], 1e-5)
    assert likelihood.loss(at)[1] == pytest.approx(differences, abs=2e-3, rel=1e-3)


def test_the_probability_of_inequalities_is_that_of_an_orthant():
    covariance = np.array([[1, 0.5], [0.5, 1]])
    assert np.exp(positive(np.zeros(2), covariance).log_probability) == pytest.approx(1 / 3, rel=0.02)
    means = np.array([-1.0, 0.5])
    assert positive(means, np.eye(2)).log_probability == pytest.approx(stats.norm.logcdf(means).sum(), abs=0.02)


@pytest.mark.parametrize(
    ("function", "pieces", "rule"),
    [
        (lambda x, y: 3 - x + 0.1 * y**2, 1, "min"),
        (lambda x, y: np.minimum(3 - x, 2 + 3 * y), 2, "min"),
        (lambda x, y: np.maximum(3 - x, 2 + 3 * y), 2, "max"),
        (lambda x, y: 3 - x - 4 * (y > 0.5), 2, "jump"),
    ],
)
def test_kinks_and_jumps_are_recognised(function, pieces, rule):
    inputs = scattered(40, 2)
    model = best_split(Patchwork.whole(inputs, function(*inputs.u.T)))
    assert (len(model.pieces), model.rule) == (pieces, rule)


def test_any_surrogate_with_a_spread_will_do(plugins):
    result = learnt(standard("3 - (X + Y) / sqrt(2)", plugins=plugins), surrogate="sure_plane")
    assert_within(result, tail(3))
    assert result.details["surrogate"] == "sure_plane"


def test_a_surrogate_that_is_sure_and_wrong_is_not_believed(plugins):
    result = learnt(standard("9 - (X + 0.5)^2 + 0 * Y", plugins=plugins), surrogate="sure_plane", max_calls=60)
    assert result.status == "doubtful"


def test_a_surrogate_without_a_spread_is_refused_before_any_run(plugins):
    result = learnt(standard("3 - X + Y", plugins=plugins), surrogate="plane")
    assert (result.status, result.calls) == ("failed", 0)
    assert "spread" in result.warnings[0]
