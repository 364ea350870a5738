"""Fits to synthetic measurements, against closed forms and SciPy's estimators."""

import numpy as np
import pytest
from scipy import stats

import relflow
from marginals import marginal


def synthetic(peer, count=200):
    return peer.rvs(count, random_state=np.random.default_rng(0))


def log_likelihood(peer, values):
    return peer.logpdf(values).sum()


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_closed_forms_in_any_unit(unit):
    values = synthetic(stats.lognorm(0.2, scale=30)) * unit
    fitted = {dist: marginal({"dist": dist, "data": values}) for dist in ("normal", "lognormal", "exponential")}
    assert (fitted["normal"].mean / unit, fitted["normal"].std / unit) == pytest.approx(
        (values.mean() / unit, values.std() / unit)
    )
    assert fitted["lognormal"].parameters["sigma_log"] == pytest.approx(np.log(values).std())
    assert fitted["exponential"].parameters["rate"] * values.mean() == pytest.approx(1)


@pytest.mark.parametrize(
    ("spec", "truth", "held"),
    [
        ({"dist": "gumbel"}, stats.gumbel_r(50, 8), {}),
        ({"dist": "gumbel_min"}, stats.gumbel_l(50, 8), {}),
        ({"dist": "weibull"}, stats.weibull_min(4, 0, 9), {"floc": 0}),
        ({"dist": "weibull", "loc": 5}, stats.weibull_min(2, 5, 9), {"floc": 5}),
        ({"dist": "weibull", "shape": 4}, stats.weibull_min(4, 0, 9), {"floc": 0, "f0": 4}),
        ({"dist": "frechet"}, stats.invweibull(4, 0, 9), {"floc": 0}),
        ({"dist": "gamma"}, stats.gamma(3, 0, 2), {"floc": 0}),
        ({"dist": "rayleigh"}, stats.rayleigh(0, 2), {"floc": 0}),
        ({"dist": "gev"}, stats.genextreme(0.2, 5, 1), {}),
        ({"dist": "beta", "upper": 10}, stats.beta(2, 5, 0, 10), {"floc": 0, "fscale": 10}),
        ({"dist": "uniform"}, stats.uniform(3, 4), {}),
        ({"dist": "triangular"}, stats.triang(0.3, 0, 1), {}),
        ({"dist": "scipy.logistic"}, stats.logistic(3, 4), {}),
        ({"dist": "scipy.fisk"}, stats.fisk(5, 0, 4), {"floc": 0}),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_the_likelihood_reaches_that_of_scipys_fit(spec, truth, held):
    values = synthetic(truth)
    with np.errstate(all="ignore"):
        theirs = truth.dist(*truth.dist.fit(values, **held))
    ours = marginal(spec | {"data": values})
    assert ours.fit["log_likelihood"] >= log_likelihood(theirs, values) - 1e-4
    assert ours.quantile([0.1, 0.9]) == pytest.approx(theirs.ppf([0.1, 0.9]), rel=0.02)


def test_goodness_figures_match_scipy():
    values = synthetic(stats.norm(5, 2))
    fit = marginal({"dist": "normal", "data": {"values": values, "method": "moments"}}).fit
    peer = stats.goodness_of_fit(stats.norm, values, n_mc_samples=1, rng=np.random.default_rng(0))
    assert fit["anderson_darling"] == pytest.approx(peer.statistic)
    assert fit["kolmogorov_smirnov"] == pytest.approx(
        stats.kstest(values, peer.fit_result._dist(*peer.fit_result.params).cdf).statistic
    )


def test_a_true_family_is_seldom_called_poor_and_a_wrong_one_is():
    samples = stats.gumbel_r(50, 8).rvs((15, 400), random_state=np.random.default_rng(0))
    poor = {
        dist: sum(marginal({"dist": dist, "data": row}).fit["poor"] for row in samples) for dist in ("gumbel", "normal")
    }
    assert poor["gumbel"] <= 1
    assert poor["normal"] >= 14
    assert "poorly" in marginal({"dist": "normal", "data": samples.ravel()}).doubts[0]


@pytest.mark.parametrize(
    ("spec", "limit"),
    [
        ({"dist": "weibull", "shape": 1, "scale": 1}, 3.88),
        ({"dist": "exponential"}, 1.96),
        ({"dist": "scipy.expon"}, 1.96),
        ({"dist": "gumbel"}, 1.04),
        ({"dist": marginal({"dist": "gumbel", "loc": 0, "scale": 1})}, 1.04),
    ],
)
def test_the_limit_counts_the_parameters_that_the_data_set(spec, limit):
    """Stephens's 1 % points, as SciPy's `anderson` lists them. The first is by simulation."""
    fit = marginal(spec | {"data": synthetic(stats.expon())}).fit
    assert fit["anderson_darling_limit"] == pytest.approx(limit, abs=0.025)


def test_a_family_whose_keys_are_all_optional_is_still_fitted_by_likelihood():
    values = synthetic(stats.gumbel_r(50, 8))
    fitted = marginal({"dist": marginal({"dist": "gumbel", "loc": 0, "scale": 1}), "data": values})
    assert (fitted.parameters["loc"], fitted.parameters["scale"]) == pytest.approx(stats.gumbel_r.fit(values))


def test_a_poor_fit_makes_the_result_doubtful():
    values = synthetic(stats.lognorm(0.6))
    results = [
        relflow.solve(relflow.Problem({"S": {"dist": dist, "data": values}}, "4 - S"), "form")
        for dist in ("lognormal", "normal")
    ]
    assert [result.status for result in results] == ["ok", "doubtful"]


def test_a_bound_at_a_measurement_is_doubted():
    assert "ends at a measured value" in marginal({"dist": "uniform", "data": synthetic(stats.uniform())}).doubts[-1]


@pytest.mark.parametrize("dist", ["weibull", "scipy.weibull_min"])
def test_a_bound_that_was_not_fitted_may_lie_near_a_measurement(dist):
    values = stats.weibull_min(0.5).ppf((np.arange(200) + 0.5) / 200)  # the least is 6e-6, and the std is 4
    assert not marginal({"dist": dist, "data": values}).doubts


def test_truncation_is_allowed_for():
    values = synthetic(stats.truncnorm(-0.5, np.inf, 10, 2), 5000)
    fitted = marginal({"dist": "normal", "data": values, "truncate": [9, None]})
    assert fitted.parameters == pytest.approx({"mean": 10, "std": 2}, abs=0.3)
    assert (fitted.mean, fitted.std) == pytest.approx((values.mean(), values.std()))


def test_the_data_are_single_values_under_a_maximum():
    spec = {"dist": "gumbel", "data": synthetic(stats.gumbel_r(50, 8))}
    yearly, lifetime = marginal(spec), marginal(spec | {"maximum_of": 50})
    assert lifetime.cdf(90) == pytest.approx(yearly.cdf(90) ** 50)


def test_a_file_is_read_again_when_it_changes(tmp_path):
    spec = {"dist": "normal", "data": {"file": "tests.csv", "column": "f"}}
    for last, mean in ((5, 3), (0, 2)):
        (tmp_path / "tests.csv").write_text(f"id,f\na,1\nb,2\nc,\nd,3\ne,4\nf,{last}\n")
        assert marginal(spec, folder=tmp_path).mean == pytest.approx(mean)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ({"data": [1, 2]}, "at least 5"),
        ({"data": [2] * 9}, "no spread"),
        ({"data": np.arange(5) * 1e-200}, "Change their unit"),
        ({"data": np.arange(5) * 1e200}, "Change their unit"),
        ({"data": [1, 2, 3, 4, "five"]}, r"values\[5\]"),
        ({"data": {"file": "absent.csv"}}, "cannot read"),
        ({"data": {"file": "t.csv"}}, "naming one of: a, b"),
        ({"data": {"file": "t.csv", "column": "c"}}, "unknown column"),
        ({"data": {"file": "t.csv", "column": "b"}}, "B3"),
        ({"data": {"flie": "t.csv"}}, "Did you mean 'file'"),
        ({"data": [1, 2, 3, 4, 5], "mean": 3}, "together with data"),
        ({"data": [1, 2, 3, 4, 5], "truncate": [2, 9]}, "beyond truncate"),
        ({"data": [-1, 2, 3, 4, 5], "dist": "lognormal"}, "cannot reach them all"),
        ({"data": [1, 2, 3, 4, 5], "dist": "beta"}, "between lower and upper"),
        ({"data": [1, 2, 3, 4, 5], "dist": "custom"}, "no parameters that can be fitted"),
    ],
)
def test_refusal(spec, words, tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n1,2\n3,oops\n5,6\n")
    with pytest.raises(relflow.InputError, match=words):
        marginal({"dist": "normal"} | spec, folder=tmp_path)


@pytest.mark.parametrize(("unit", "offset"), [(1e-9, 0), (1e6, 0), (1e9, 0), (1, 1e5)])
@pytest.mark.parametrize("peer", [stats.t(5, 10, 1), stats.genextreme(0.1, 10, 1)], ids=["t", "genextreme"])
def test_a_scipy_family_fits_alike_in_any_unit(peer, unit, offset):
    values = synthetic(peer)
    best = peer.dist(*peer.dist.fit(values, peer.args[0], loc=10, scale=1))
    fitted = marginal({"dist": f"scipy.{peer.dist.name}", "data": values * unit + offset})
    u = np.array([-3.0, 0.0, 3.0])
    assert (fitted.from_normal(u) - offset) / unit == pytest.approx(best.ppf(stats.norm.cdf(u)), abs=0.01)
