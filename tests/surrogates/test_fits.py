"""The polynomial and the network on their own."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relflow
from relflow_plugins.surrogates.neural_network import NeuralNetwork, NeuralNetworkOptions
from relflow_plugins.surrogates.polynomial import Polynomial, PolynomialOptions
from textbook import standard

TRAIN, TEST = np.split(np.random.default_rng(0).uniform(-3, 3, (90, 3)), [70])


def curved(u):
    return 2.5 - u[:, 0] + 0.1 * u[:, 1] ** 2 - 0.08 * u[:, 1] * u[:, 2]


def network(g):
    fitted = NeuralNetwork(NeuralNetworkOptions(members=2), np.random.default_rng(0))
    fitted.fit(TRAIN, g)
    return fitted


@pytest.fixture(scope="module")
def trained():
    return network(curved(TRAIN))


@settings(max_examples=15)
@given(st.lists(st.floats(-2, 2), min_size=4, max_size=4), st.integers(-9, 9))
def test_a_polynomial_finds_its_degree_and_is_exact(c, power):
    def cubic(u):
        x, y, z = u.T
        return 10.0**power * (3 + c[0] * x + c[1] * y**2 + c[2] * x * z + c[3] * x * y * z)

    fitted = Polynomial(3, PolynomialOptions())
    fitted.fit(TRAIN, cubic(TRAIN))
    assert fitted.predict(TEST) == pytest.approx(cubic(TEST), abs=1e-4 * 10.0**power)


def test_a_stated_shape_is_kept():
    fitted = Polynomial(3, PolynomialOptions(degree=2, cross_terms=False))
    fitted.fit(TRAIN, curved(TRAIN))
    assert fitted.hessian(TEST[:1])[0, 1, 2] == pytest.approx(0, abs=1e-8)


def test_a_huge_polynomial_is_refused():
    with pytest.raises(relflow.InputError, match="terms"):
        relflow.solve(
            standard("+".join("ABCDEFGHIJ"), "ABCDEFGHIJ"),
            "form",
            surrogate={"type": "polynomial", "degree": 10, "cross_terms": True},
        )


def test_the_networks_derivatives_are_those_of_its_predictions(trained):
    moves = 1e-5 * np.eye(3)
    for point in TEST[:5]:
        slopes = (trained.predict(point + moves) - trained.predict(point - moves)) / 2e-5
        bends = (trained.gradient(point + moves) - trained.gradient(point - moves)) / 2e-5
        assert trained.gradient(point[None])[0] == pytest.approx(slopes, abs=1e-7)
        assert trained.hessian(point[None])[0] == pytest.approx(bends, abs=1e-7)


def test_the_network_learns_slope_and_curvature(trained):
    point = np.array([[2.0, 0, 0]])
    assert trained.gradient(point)[0] == pytest.approx([-1, 0, 0], abs=0.03)
    assert trained.hessian(point)[0] == pytest.approx(np.array([[0, 0, 0], [0, 0.2, -0.08], [0, -0.08, 0]]), abs=0.04)


def test_the_networks_spread_grows_away_from_its_runs(trained):
    assert trained.spread(3 * TEST).mean() > 5 * trained.spread(TEST / 2).mean() > 0


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_network_takes_any_unit(unit):
    assert network(unit * curved(TRAIN)).predict(TEST / 2) / unit == pytest.approx(curved(TEST / 2), abs=0.05)


def test_the_network_takes_a_constant():
    assert network(np.full(70, 4.0)).predict(TEST) == pytest.approx(4)
