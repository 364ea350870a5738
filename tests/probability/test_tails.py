"""The maps stay exact to 37 standard deviations."""

import math

import numpy as np
import pytest
from scipy import special, stats

from marginals import marginal

U = np.array([-37, -30, -20, -12, -8.5, -6, -3, -0.1, 0, 1, 4, 6, 8.5, 12, 20, 30, 37])
BASES = [
    *({"dist": dist, "mean": 10, "std": 2} for dist in ("normal", "lognormal", "gumbel", "gumbel_min", "weibull")),
    *({"dist": dist, "mean": 10, "std": 2} for dist in ("frechet", "gamma", "uniform", "triangular", "scipy.fisk")),
    {"dist": "exponential", "mean": 10},
    {"dist": "rayleigh", "mean": 10},
    {"dist": "gamma", "shape": 1.2, "scale": 9},
    {"dist": "gev", "loc": 10, "scale": 2, "shape": 0.2},
    {"dist": "gev", "loc": 10, "scale": 2, "shape": -0.01},
    {"dist": "beta", "alpha": 3, "beta": 200, "upper": 600},
    {"dist": "beta", "alpha": 900, "beta": 700, "upper": 18},
    {"dist": "scipy.t", "df": 5, "loc": 10},
    {"dist": "scipy.maxwell", "scale": 6},
    {"dist": "scipy.skewnorm", "a": 3, "loc": 9},
    {"dist": "custom", "cdf": "1 / (1 + exp(10 - x))", "sf": "1 / (1 + exp(x - 10))"},
]
CHANGES = [
    {},
    {"truncate": [9, None]},
    {"truncate": [None, 11]},
    {"maximum_of": 50},
    {"truncate": [9, None], "maximum_of": 1e4},
]


def assert_round_trip(distribution, u=U):
    """To within 1e-8, or else as closely as the spacing of numbers near x allows."""
    x = distribution.from_normal(u)
    assert np.isfinite(x).all()
    assert (np.diff(x) >= 0).all()
    rounding = 8 * np.abs(np.spacing(x))
    assert (distribution.to_normal(x - rounding) <= u + 1e-8).all()
    assert (distribution.to_normal(x + rounding) >= u - 1e-8).all()


@pytest.mark.parametrize("change", CHANGES, ids=str)
@pytest.mark.parametrize("base", BASES, ids=lambda spec: spec["dist"])
def test_round_trip(base, change):
    assert_round_trip(marginal(base | change))


class CdfAlone(stats.rv_continuous):
    """An exponential for which SciPy must take the upper tail as 1 − F."""

    def _pdf(self, x):
        return np.exp(-x)

    def _cdf(self, x):
        return 1 - np.exp(-x)


class PdfAlone(stats.rv_continuous):
    """An exponential whose CDF SciPy must find by quadrature."""

    def _pdf(self, x):
        return np.exp(-x)


class RoughInverse(CdfAlone):
    """An exponential whose fractiles have ten digits, as those of SciPy's t once had."""

    def _ppf(self, q):
        return -np.log1p(-q) * (1 + 1e-10)


LOG_ABOVE = special.log_ndtr(-U)
EXPONENTIAL = -LOG_ABOVE


@pytest.mark.parametrize(
    ("spec", "exact"),
    [
        ({"dist": "exponential", "rate": 1}, EXPONENTIAL),
        ({"dist": "gamma", "shape": 1, "scale": 1}, EXPONENTIAL),
        ({"dist": "weibull", "shape": 4, "scale": 1}, EXPONENTIAL**0.25),
        ({"dist": "gumbel_min", "loc": 0, "scale": 1}, np.log(EXPONENTIAL)),
        ({"dist": "gumbel", "loc": 0, "scale": 1}, -np.log(-special.log_ndtr(U))),
        ({"dist": "gumbel", "loc": 0, "scale": 1, "maximum_of": 1e12}, math.log(1e12) - np.log(-special.log_ndtr(U))),
        ({"dist": "frechet", "shape": 3, "scale": 1}, (-special.log_ndtr(U)) ** (-1 / 3)),
        ({"dist": "beta", "alpha": 1, "beta": 500}, -np.expm1(LOG_ABOVE / 500)),
        ({"dist": "triangular", "lower": 0, "mode": 0, "upper": 1}, -np.expm1(LOG_ABOVE / 2)),
        ({"dist": "uniform", "lower": -1, "upper": 0}, -special.ndtr(-U)),
        ({"dist": "gamma", "shape": 1, "scale": 1, "truncate": [900, None]}, 900 + EXPONENTIAL),
        ({"dist": "exponential", "rate": 1, "loc": -5, "truncate": [0, None]}, EXPONENTIAL),
        (CdfAlone(a=0)(), EXPONENTIAL),
        (PdfAlone(a=0), EXPONENTIAL),
        (stats.fisk(3), np.exp((special.log_ndtr(U) - LOG_ABOVE) / 3)),
        (stats.Normal(mu=1, sigma=2), 1 + 2 * U),
        (stats.exp(stats.Normal()), np.exp(U)),
    ],
)
def test_against_closed_forms(spec, exact):
    assert marginal(spec).from_normal(U) == pytest.approx(exact, rel=2e-8, abs=0 if exact.all() else 1e-15)


def test_a_custom_cdf_that_begins_with_one_minus_keeps_its_upper_tail():
    ours = marginal({"dist": "custom", "cdf": "1 - exp(-x)", "lower": 0})
    assert ours.from_normal(U[U >= -3]) == pytest.approx(EXPONENTIAL[U >= -3], rel=1e-12)


def test_a_family_whose_cdf_scipy_loses_far_out():
    assert_round_trip(marginal(stats.norminvgauss(1.25, 0.5)))


def test_a_cut_far_out_in_a_tail():
    ours = marginal({"dist": "normal", "mean": 0, "std": 1, "truncate": [50, 51]})
    assert ours.mean == pytest.approx(50 + 1 / 50 - 2 / 50**3 + 10 / 50**5, rel=1e-10)
    assert_round_trip(ours)


def test_a_cut_does_not_magnify_the_error_of_a_rough_inverse():
    u = np.linspace(-5, 5, 41)
    ours = marginal({"dist": RoughInverse(a=0), "truncate": [1, None]})
    assert ours.from_normal(u) - 1 == pytest.approx(-special.log_ndtr(-u), rel=2e-8, abs=0)


def test_a_very_narrow_cut():
    ours = marginal({"dist": "normal", "mean": 0, "std": 1, "truncate": [1, 1 + 2**-20]})
    assert (ours.quantile([0.1, 0.5, 0.9]) - 1) * 2**20 == pytest.approx([0.1, 0.5, 0.9], rel=1e-6)
