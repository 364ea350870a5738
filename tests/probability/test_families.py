"""Every family against SciPy's own, and by its moments."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from marginals import marginal

PEERS = [
    ({"dist": "normal", "mean": -3, "std": 2}, stats.norm(-3, 2)),
    ({"dist": "lognormal", "mu_log": 1, "sigma_log": 0.4}, stats.lognorm(0.4, scale=math.e)),
    ({"dist": "lognormal", "mu_log": 0, "sigma_log": 0.4, "loc": 2}, stats.lognorm(0.4, loc=2)),
    ({"dist": "gumbel", "loc": 8.9, "scale": 1.56}, stats.gumbel_r(8.9, 1.56)),
    ({"dist": "gumbel_min", "loc": 8.9, "scale": 1.56}, stats.gumbel_l(8.9, 1.56)),
    ({"dist": "weibull", "shape": 2.5, "scale": 3, "loc": 1}, stats.weibull_min(2.5, 1, 3)),
    ({"dist": "weibull", "shape": 0.7, "scale": 3}, stats.weibull_min(0.7, 0, 3)),
    ({"dist": "frechet", "shape": 6, "scale": 3, "loc": -1}, stats.invweibull(6, -1, 3)),
    ({"dist": "gamma", "shape": 2.5, "scale": 3}, stats.gamma(2.5, 0, 3)),
    ({"dist": "gamma", "shape": 4000, "scale": 3, "loc": 5}, stats.gamma(4000, 5, 3)),
    ({"dist": "exponential", "rate": 4}, stats.expon(0, 0.25)),
    ({"dist": "exponential", "mean": 4}, stats.expon(0, 4)),
    ({"dist": "rayleigh", "scale": 2}, stats.rayleigh(0, 2)),
    ({"dist": "rayleigh", "mean": math.sqrt(math.pi / 2)}, stats.rayleigh()),
    ({"dist": "uniform", "lower": -1, "upper": 3}, stats.uniform(-1, 4)),
    ({"dist": "triangular", "lower": 1, "mode": 2, "upper": 5}, stats.triang(0.25, 1, 4)),
    ({"dist": "triangular", "lower": 1, "mode": 1, "upper": 5}, stats.triang(0, 1, 4)),
    ({"dist": "triangular", "lower": 1, "mode": 5, "upper": 5}, stats.triang(1, 1, 4)),
    ({"dist": "beta", "alpha": 2, "beta": 5, "lower": 10, "upper": 14}, stats.beta(2, 5, 10, 4)),
    ({"dist": "beta", "alpha": 0.6, "beta": 0.8}, stats.beta(0.6, 0.8)),
    ({"dist": "gev", "loc": 1, "scale": 2, "shape": 0.15}, stats.genextreme(-0.15, 1, 2)),
    ({"dist": "gev", "loc": 1, "scale": 2, "shape": -0.3}, stats.genextreme(0.3, 1, 2)),
    ({"dist": "gev", "loc": 1, "scale": 2, "shape": 0}, stats.gumbel_r(1, 2)),
    ({"dist": "scipy.logistic", "loc": 1, "scale": 2}, stats.logistic(1, 2)),
    ({"dist": "scipy.t", "df": 9}, stats.t(9)),
    ({"dist": "custom", "cdf": "1 - exp(-(x/3)^2)", "lower": 0}, stats.weibull_min(2, 0, 3)),
    ({"dist": "custom", "cdf": "exp(x) / (1 + exp(x))"}, stats.logistic()),
    ({"dist": "custom", "cdf": "(x/2)^3", "lower": 0, "upper": 2}, stats.beta(3, 1, 0, 2)),
    ({"dist": "normal", "mean": 1, "std": 2, "truncate": [0, 7]}, stats.truncnorm(-0.5, 3, 1, 2)),
    ({"dist": "normal", "mean": 0, "std": 1, "truncate": [None, -6]}, stats.truncnorm(-np.inf, -6)),
    ({"dist": "exponential", "rate": 1, "truncate": [-5, 2]}, stats.truncexpon(2)),
    ({"dist": "gumbel", "loc": 1, "scale": 2, "maximum_of": 50}, stats.gumbel_r(1 + 2 * math.log(50), 2)),
    ({"dist": "gumbel", "loc": 1, "scale": 2, "maximum_of": 0.02}, stats.gumbel_r(1 - 2 * math.log(50), 2)),
    ({"dist": "uniform", "lower": 0, "upper": 9, "truncate": [0, 1], "maximum_of": 4}, stats.beta(4, 1)),
]
each_peer = pytest.mark.parametrize(("spec", "peer"), PEERS, ids=[spec["dist"] for spec, _ in PEERS])
LEVELS = np.array([1e-4, 0.03, 0.3, 0.5, 0.8, 0.9999])
BY_MOMENTS = "normal lognormal gumbel gumbel_min weibull frechet gamma exponential rayleigh uniform triangular gev"


@each_peer
def test_probabilities_match_scipy(spec, peer):
    ours, x = marginal(spec), peer.ppf(LEVELS)
    assert ours.quantile(LEVELS) == pytest.approx(x, rel=1e-9, abs=1e-12)
    assert ours.cdf(x) == pytest.approx(LEVELS, rel=1e-8)
    assert ours.sf(x) == pytest.approx(1 - LEVELS, rel=1e-8)
    assert ours.pdf(x) == pytest.approx(peer.pdf(x), rel=1e-6)
    assert ours.support == pytest.approx(peer.support())


@each_peer
def test_moments_match_scipy(spec, peer):
    ours = marginal(spec)
    expected = peer.mean(), peer.std(), peer.stats("s"), peer.stats("k") + 3
    assert (ours.mean, ours.std, ours.skewness, ours.kurtosis) == pytest.approx(expected, rel=1e-6, abs=1e-8)


@each_peer
def test_draws_follow_the_distribution(spec, peer):
    draws = np.empty(4000)
    marginal(spec).sample(np.random.default_rng(0), draws)
    assert stats.kstest(draws, peer.cdf).pvalue > 1e-4


@each_peer
def test_odd_arguments(spec, peer):
    ours = pickle.loads(pickle.dumps(marginal(spec)))
    low, high = peer.support()
    beyond = np.array([[-np.inf, low - 1], [high + 1, np.inf]])
    assert ours.cdf(beyond).tolist() == [[0, 0], [1, 1]]
    assert not ours.pdf(beyond).any()
    for method in (ours.cdf, ours.pdf, ours.quantile):
        assert np.isnan(method(np.nan))
        assert method([]).shape == (0,)
    assert ours.cdf(float(ours.quantile(0.25))) == pytest.approx(0.25)


@given(st.sampled_from(BY_MOMENTS.split()), st.floats(-9, 9), st.floats(-5, 0.3))
def test_any_family_has_the_moments_asked_for(dist, log_mean, log_cov):
    mean, cov = 10**log_mean, 10**log_cov
    ours = marginal({"dist": dist, "mean": mean, "cov": cov})
    assert (ours.mean / mean, ours.std / (mean * cov)) == pytest.approx((1, 1), rel=1e-9)
    assert marginal({"dist": dist, **ours.parameters}).quantile(0.9) == pytest.approx(ours.quantile(0.9), rel=1e-12)


@pytest.mark.parametrize(
    "spec",
    [
        *({"dist": dist} for dist in BY_MOMENTS.split()),
        {"dist": "beta", "lower": 4, "upper": 20},
        {"dist": "gev", "shape": -0.2},
        {"dist": "gev", "shape": 1e-7},
        {"dist": "weibull", "loc": 5},
        {"dist": "triangular", "skewness": -0.4},
        {"dist": "scipy.logistic"},
        {"dist": "scipy.t", "df": 8},
        {"dist": "scipy.fisk"},
    ],
    ids=str,
)
def test_moments_asked_for_hold_under_quadrature(spec):
    ours = marginal(spec | {"mean": 10, "std": 2})
    u = np.linspace(-12, 12, 4801)
    x, weights = ours.from_normal(u), stats.norm.pdf(u) * 0.005
    assert (weights @ x, weights @ (x - 10) ** 2) == pytest.approx((10, 4), rel=1e-6)
    assert weights @ (x - 10) ** 3 / 8 == pytest.approx(ours.skewness, abs=1e-5)


def test_a_custom_density_may_be_infinite_at_a_bound():
    steep = marginal({"dist": "custom", "cdf": "(x - 1)^0.1", "lower": 1, "upper": 2})
    assert steep.mean == pytest.approx(1 + 1 / 11)


def test_known_conversions():
    assert marginal({"dist": "lognormal", "mean": 1, "std": 0.5}).parameters["sigma_log"] == pytest.approx(
        0.472381, abs=5e-7
    )
    assert marginal({"dist": "gumbel", "loc": 8.9, "scale": 1.56}).mean == pytest.approx(9.800456, abs=5e-7)
    assert marginal({"dist": "normal", "mean": -20, "cov": 0.1}).std == 2


@pytest.mark.parametrize(
    ("spec", "finite"),
    [
        ({"dist": "frechet", "shape": 0.8, "scale": 1}, 0),
        ({"dist": "frechet", "shape": 2, "scale": 1}, 1),
        ({"dist": "gev", "loc": 0, "scale": 1, "shape": 0.3}, 3),
        ({"dist": "frechet", "shape": 2.7, "scale": 1, "maximum_of": 3}, 2),
        ({"dist": "scipy.cauchy"}, 0),
        ({"dist": "scipy.cauchy", "truncate": [0, None]}, 0),
        ({"dist": "scipy.cauchy", "truncate": [0, 9]}, 4),
        ({"dist": "custom", "cdf": "1 - x^-1.5", "lower": 1}, 1),
    ],
)
def test_a_moment_that_does_not_exist_is_not_finite(spec, finite):
    ours = marginal(spec)
    assert np.isfinite([ours.mean, ours.std, ours.skewness, ours.kurtosis]).tolist() == [k < finite for k in range(4)]


@pytest.mark.parametrize(
    ("typed", "family"),
    [
        *[("Log-Normal", "lognormal"), ("log normal", "lognormal"), ("对数正态分布", "lognormal"), ("LN", "lognormal")],
        *[("Gauss", "normal"), ("正态", "normal"), (" Normal distribution", "normal"), ("Normalverteilung", "normal")],
        *[("极值I型", "gumbel"), ("极值Ⅰ型", "gumbel"), ("Gumbel (max)", "gumbel"), ("Gumbel-Min", "gumbel_min")],
        *[("Fréchet", "frechet"), ("极值Ⅱ型", "frechet"), ("WEIBULL", "weibull"), ("SciPy.laplace", "scipy.laplace")],
    ],
)
def test_spellings(typed, family):
    assert marginal({"dist": typed, "mean": 10, "std": 1}).family == family
