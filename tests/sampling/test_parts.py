"""The pieces under the samplers, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relflow_plugins.support.sampling.chunks import pieces
from relflow_plugins.support.sampling.densities import Gaussian, Mixture, Shell, squared_lengths
from relflow_plugins.support.sampling.designs import LatinHypercube, Sobol
from relflow_plugins.support.sampling.roots import roots
from relflow_plugins.support.sampling.sums import Sums


def addresses(start, stop):
    return [(p.chunk, p.size, row) for p in pieces(start, stop, 64, 8) for row in range(p.size)[p.wanted]]


@given(st.integers(0, 500), st.integers(0, 500))
def test_a_point_keeps_its_place_wherever_a_round_ends(first, more):
    whole = addresses(0, first + more)
    assert whole == addresses(0, first) + addresses(first, first + more)
    assert len({(chunk, row) for chunk, _, row in whole}) == first + more


@pytest.mark.parametrize("kind", [LatinHypercube, Sobol])
def test_even_designs_put_one_point_in_each_stratum(kind):
    design = kind(5, np.random.default_rng(0))
    u = np.concatenate([design.take(count) for count in (3, 100, 25)])
    strata = np.sort((stats.norm.cdf(u) * 128).astype(int), axis=0)
    assert (strata == np.arange(128)[:, None]).all()


def test_a_gaussians_ratio_is_that_of_the_densities():
    rng = np.random.default_rng(0)
    axes = np.linalg.qr(rng.standard_normal((4, 2)))[0].T
    part = Gaussian(np.array([1.0, -2, 0, 3]), axes, np.array([0.5, 2]), 0.8)
    covariance = 0.64 * np.eye(4) + axes.T @ np.diag([0.25 - 0.64, 4 - 0.64]) @ axes
    u = rng.standard_normal((20, 4))
    expected = stats.multivariate_normal(part.mean, covariance).logpdf(u) - stats.norm.logpdf(u).sum(axis=1)
    assert part.log_ratio(u, squared_lengths(u)) == pytest.approx(expected)
    assert np.cov(part.shape(rng.standard_normal((100_000, 4)), rng).T) == pytest.approx(covariance, abs=0.05)


def test_weights_from_a_shell_recover_a_tail_of_the_radius():
    mixture = Mixture(3, [(1, Shell(3)), (3, Shell(25))])
    u = mixture.draw(np.random.default_rng(0), 100_000)
    estimate = np.mean(np.exp(-mixture.log_ratio(u)) * (squared_lengths(u) > 25))
    assert estimate == pytest.approx(stats.chi2.sf(25, 3), rel=0.03)


@pytest.mark.parametrize(
    ("shape", "error"),
    [
        (lambda s: s, 1e-9),
        (lambda s: np.expm1(8 * s), 1e-4),
        (lambda s: np.minimum(1e6 * s, 0.1), 2e-3),
        (lambda s: np.maximum(s, 0), 2e-3),
        (lambda s: np.where(s > 0, 1.0, -1e4), 2e-3),
        (lambda s: np.where(s > 0, s, -np.inf), 2e-3),
    ],
)
def test_roots(shape, error):
    places, line = np.linspace(0.01, 1.49, 75), np.arange(75)
    ends = np.array([np.zeros(75), np.full(75, 1.5)])
    found = roots(lambda line, t: shape(places[line] - t), line, ends, shape(places - ends))
    assert found == pytest.approx(places, abs=error)


@given(st.lists(st.floats(0.01, 1), min_size=3, max_size=30), st.integers(0, 30), st.sampled_from([1, 1e-200]))
def test_running_sums_give_the_mean_and_its_error(values, split, scale):
    first, second = np.split(scale * np.array(values), [split])
    estimate = (Sums.of(first, first) + Sums.of(second, second)).estimate(1.0)
    assert estimate.pf == pytest.approx(scale * np.mean(values), rel=1e-9, abs=0)
    assert estimate.cov == pytest.approx(np.std(values, ddof=1) / len(values) ** 0.5 / np.mean(values), abs=1e-7)


@pytest.mark.parametrize(
    ("weights", "complaint"), [([1.0] * 5 + [0] * 995, "5 effective"), ([333.0] + [1] * 999, "carries 25 %")]
)
def test_few_or_huge_weights_are_doubted(weights, complaint):
    weights = 1e-3 * np.array(weights)
    assert complaint in Sums.of(weights, weights).estimate(1.0).doubts[0]
