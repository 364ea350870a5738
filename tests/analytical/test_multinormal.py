import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import bdtrc, ndtr

from relflow_plugins.support.multinormal import Union, all_fail, any_fails, both_fail


def equicorrelated(count, rho):
    return np.column_stack([np.full(count, rho**0.5), (1 - rho) ** 0.5 * np.eye(count)])


def k_of_n(k, count, beta, rho):
    """Given their common factor, the planes fail independently."""
    t = np.linspace(-12, 30, 40_001)
    alone = ndtr((rho**0.5 * t - beta) / (1 - rho) ** 0.5)
    return np.trapezoid(bdtrc(k - 1, count, alone) * np.exp(-t * t / 2), t) / (2 * np.pi) ** 0.5


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


@given(st.floats(-4, 9), st.floats(-4, 9), st.floats(-0.9, 0.99))
def test_a_pair_matches_quadrature(a, b, rho):
    def integrand(t):
        return np.exp(-t * t / 2) / (2 * np.pi) ** 0.5 * ndtr((rho * t - b) / (1 - rho**2) ** 0.5)

    exact = quad(integrand, a, a + 20, epsabs=0, epsrel=1e-11, limit=200)[0]
    assert both_fail(a, b, rho) == pytest.approx(exact, rel=1e-7, abs=1e-290)


def test_a_pair_at_the_ends_of_the_correlation():
    assert both_fail(3, 5, 1) == close(ndtr(-5), 1e-10)
    assert both_fail(3, 3, 1) == close(ndtr(-3), 1e-10)
    assert both_fail(3, -4, -1) == close(ndtr(-3) - ndtr(-4), 1e-10)
    assert both_fail(3, 3, -1) == 0


@pytest.mark.parametrize(
    ("count", "beta", "rho", "rel"),
    [(3, 3, 0.5, 1e-6), (3, 12, 0.3, 1e-6), (4, 5, 0.99, 1e-4), (10, 6, 0.5, 1e-3), (50, 3, 0.4, 1e-2)],
)
def test_an_intersection_keeps_its_relative_accuracy(count, beta, rho, rel):
    found = all_fail(equicorrelated(count, rho), np.full(count, beta, float))
    assert found.value == close(k_of_n(count, count, beta, rho), rel)


@pytest.mark.parametrize(("count", "rel"), [(3, 1e-6), (5, 1e-4), (12, 1e-3), (100, 2e-2)])
@pytest.mark.parametrize(("beta", "rho"), [(2, 0.5), (7, 0.9)])
def test_a_union_lies_within_its_bounds_and_shares_alike(count, rel, beta, rho):
    union, exact = Union(equicorrelated(count, rho), np.full(count, beta, float)), k_of_n(1, count, beta, rho)
    assert union.probability.value == close(exact, rel)
    assert union.wide_bounds[0] <= union.narrow_bounds[0] <= exact <= union.narrow_bounds[1] <= union.wide_bounds[1]
    assert union.shares == close(np.full(count, 1 / count), 0.3)


@pytest.mark.parametrize(("k", "count", "rel"), [(2, 3, 1e-6), (2, 5, 5e-3), (3, 7, 1e-2)])
def test_cut_sets(k, count, rel):
    union = Union(equicorrelated(count, 0.6), np.full(count, 4.0), list(itertools.combinations(range(count), k)))
    assert union.probability.value == close(k_of_n(k, count, 4, 0.6), rel)


def test_more_planes_than_variables():
    box = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1], [1, 0]])
    inside = (ndtr(-6) - ndtr(-6.1)) * (ndtr(-2) - ndtr(-3))
    assert all_fail(box, np.array([6, -6.1, 2, -3, 5])).value == close(inside, 1e-8)
    assert all_fail(box, np.array([6, -5.0, 2, -3, 5])).value == 0
    assert any_fails(box, np.full(5, 5.0)).value == close(1 - (1 - 2 * ndtr(-5)) ** 2, 1e-7)


def test_a_regular_polygon():
    angles = np.arange(12) * np.pi / 6
    exact = 12 / np.pi * quad(lambda t: np.exp(-8 / np.cos(t) ** 2), 0, np.pi / 12, epsabs=0)[0]
    assert any_fails(np.column_stack([np.cos(angles), np.sin(angles)]), np.full(12, 4.0)).value == close(exact, 1e-3)


@given(st.integers(0, 10**6), st.integers(3, 6), st.integers(2, 5))
def test_any_planes_agree_with_counting(seed, count, dimension):
    rng = np.random.default_rng(seed)
    alphas = rng.standard_normal((count, dimension))
    alphas /= np.linalg.norm(alphas, axis=1, keepdims=True)
    betas = rng.uniform(-1.5, 0.7, count)
    counted = (rng.standard_normal((40_000, dimension)) @ alphas.T >= betas).all(axis=1).mean()
    assert all_fail(alphas, betas, 1e-3).value == pytest.approx(counted, abs=5 * (counted / 40_000) ** 0.5 + 2e-4)
