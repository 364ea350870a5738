"""A bad variable is refused with its cause, at the key to mend."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import relflow
from textbook import normal

N = normal(10, 1)
CUSTOM = {"dist": "custom", "lower": 0}


@pytest.mark.parametrize(
    ("spec", "path", "words"),
    [
        (N | {"dist": "lognromal"}, ["dist"], "Did you mean 'lognormal'"),
        (N | {"dist": 3}, ["dist"], "name of a family"),
        ({"mean": 1, "std": 1}, [], "'dist' is required"),
        ({"distribution": "normal"}, ["distribution"], "Did you mean 'dist'"),
        ({"dist": "normal", "maen": 1, "std": 1}, ["maen"], "Did you mean 'mean'"),
        ({"dist": "normal", "mean": 1, "sigma": 1}, ["sigma"], "Did you mean 'std'"),
        (N | {"trunctae": [0, 1]}, ["trunctae"], "Did you mean 'truncate'"),
        ({"dist": "lognormal", "mean": 1}, [], "std (or cov) is missing"),
        ({"dist": "gumbel", "cov": 0.1}, [], "mean is missing"),
        (N | {"dist": "lognormal", "sigma_log": 1}, ["sigma_log"], "does not go with"),
        (N | {"std": -1}, ["std"], "cannot be negative"),
        ({"dist": "normal", "mean": -1, "cov": -0.1}, ["cov"], "cannot be negative"),
        (N | {"cov": 0.1}, ["cov"], "both std and cov"),
        ({"dist": "normal", "mean": 0, "cov": 0.1}, ["cov"], "mean is zero"),
        (N | {"mean": True}, ["mean"], "expected a number"),
        (N | {"mean": None}, ["mean"], "found nothing"),
        (N | {"mean": math.nan}, ["mean"], "finite"),
        (N | {"mean": 10**400}, ["mean"], "finite"),
        (N | {"mean": "1/0"}, ["mean"], "finite"),
        (N | {"mean": "Later"}, ["mean"], "defined before"),
        (N | {"mean": "X"}, ["mean"], "defined before"),
        (N | {"dist": "lognormal", "mean": -1}, ["mean"], "above the lower bound"),
        ({"dist": "lognormal", "mu_log": 2000, "sigma_log": 1}, [], "too large"),
        ({"dist": "weibull", "shape": 0, "scale": 1}, ["shape"], "greater than zero"),
        ({"dist": "uniform", "lower": 2, "upper": 1}, ["upper"], "greater than lower"),
        ({"dist": "triangular", "lower": 0, "mode": 3, "upper": 1}, ["mode"], "from lower to upper"),
        ({"dist": "beta", "mean": 0.5, "cov": 1.2}, ["cov"], "less than"),
        (N | {"dist": "beta"}, ["mean"], "between lower and upper"),
        (N | {"dist": "gev", "shape": 0.6}, ["shape"], "less than 0.5"),
        (N | {"dist": "constant"}, ["std"], "no spread"),
        (N | {"truncate": 3}, ["truncate"], "[low, high]"),
        (N | {"truncate": [3, 1]}, ["truncate"], "less than the high"),
        (N | {"truncate": [0, "q"]}, ["truncate", 1], "unknown name"),
        (N | {"dist": "lognormal", "truncate": [-2, -1]}, ["truncate"], "no probability"),
        (N | {"std": 0, "truncate": [0, 1]}, ["truncate"], "outside"),
        (N | {"maximum_of": 0}, ["maximum_of"], "repetitions"),
        ({"dist": "scipy.logistc"}, ["dist"], "scipy.logistic"),
        ({"dist": "scipy.kstest"}, ["dist"], "no continuous distribution"),
        ({"dist": "scipy.poisson", "mu": 2}, ["dist"], "discrete"),
        ({"dist": "scipy"}, ["dist"], "name one"),
        ({"dist": "scipy.gamma"}, [], "a is missing"),
        ({"dist": "scipy.gamma", "a": -1}, ["a"], "does not allow"),
        (N | {"dist": "scipy.cauchy"}, ["mean"], "no finite mean"),
        (N | {"dist": "scipy.t"}, [], "Add the key 'df'"),
        (stats.poisson(3), ["dist"], "discrete"),
        (stats.vonmises(3), ["dist"], "circle"),
        (stats.norm([0, 1], 1), ["dist"], "array"),
        (stats.Normal(mu=[0, 1], sigma=1), ["dist"], "array"),
        (stats.norm(0, -1), ["scale"], "greater than zero"),
        (stats.multivariate_normal([0, 0]), ["dist"], "one variable"),
        (CUSTOM | {"cdf": "exp(-x)"}, ["cdf"], "0 at its lower end"),
        (CUSTOM | {"cdf": "x / 2", "upper": 1}, ["cdf"], "1 at its upper end"),
        (CUSTOM | {"cdf": "x + sin(4 * pi * x) / 8", "upper": 1}, ["cdf"], "falls"),
        (CUSTOM | {"cdf": "where(x < 0.5, x / 2, 0.5 + x / 2)", "upper": 1}, ["cdf"], "jump"),
        (CUSTOM | {"cdf": "1 - exp(-x)", "sf": "exp(-2 * x)"}, ["sf"], "1 − cdf"),
        ({"dist": "custom", "cdf": "1 - exp(-x)"}, ["cdf"], "set lower"),
        (CUSTOM | {"cdf": "1 - exp(-y)"}, ["cdf"], "unknown name 'y'"),
        (N | {"std": "-Early"}, ["std"], "at typical values of Early"),
        (N | {"mean": "Early", "std": 0}, [], "`define`"),
        ("2 * Early", [], "`define`"),
        ([1, 2], [], "expected a number or a mapping"),
    ],
)
def test_refusal(spec, path, words):
    with pytest.raises(relflow.InputError) as caught:
        relflow.Problem({"Early": N, "X": spec, "Later": N}, "X")
    assert words in caught.value.message
    assert list(caught.value.path) == ["variables", "X", *path]


@pytest.mark.parametrize(
    "spec",
    [3, "1 + P", {"dist": "constant", "value": 3}, {"value": 3, "unit": "m"}, {"dist": "gumbel", "mean": 3, "cov": 0}],
)
def test_constants(spec):
    problem = relflow.Problem({"X": N, "c": spec}, "X - c", parameters={"P": 2})
    assert (problem.constants["c"], problem.names) == (3, ("X",))


KEYS = {
    **dict.fromkeys(["gumbel", "rayleigh", "scipy.logistic"], "loc scale"),
    **dict.fromkeys(["weibull", "frechet", "gamma", "gev"], "loc scale shape"),
    **{"normal": "mean cov", "lognormal": "mu_log sigma_log", "exponential": "rate", "uniform": "lower upper"},
    **{"triangular": "lower mode upper", "beta": "alpha beta lower upper"},
}
EXTREMES = st.sampled_from([0, 1, -1, 0.3, 7, 1e-300, 1e300, -1e300, 1e-12, 1e12, 1.7e308])


@settings(max_examples=200)
@given(st.sampled_from(list(KEYS)), st.booleans(), st.lists(EXTREMES, min_size=6, max_size=6), st.booleans())
def test_extreme_numbers_work_or_are_refused(dist, by_moments, numbers, cut):
    spec = dict(zip(["mean", "std"] if by_moments else KEYS[dist].split(), numbers, strict=False))
    try:
        problem = relflow.Problem({"X": {"dist": dist, **spec, "truncate": numbers[4:] if cut else None}}, "X")
    except relflow.InputError as error:
        assert error.path[:2] == ("variables", "X")
        return
    for built in problem.variables.values():
        x = built.from_normal(np.array([-3.0, 0, 3]))
        assert np.isfinite(x).all()
        assert not np.isnan(built.cdf(x)).any()
        assert not built.std < 0
