"""What every transform must do, on every kind of dependence that it takes."""

import pickle

import numpy as np
import pytest
from scipy import special, stats

import relflow
from marginals import joint, transform_of
from textbook import gumbel, lognormal, normal, problem

MIXED = {"D": gumbel(5, 1), "A": lognormal(10, 3), "C": {"dist": "gamma", "mean": 4, "std": 1}, "B": gumbel(0, 2)}
PAIRS = [["A", "D", 0.5], ["C", "A", -0.3]]
CHILDREN = {
    "AA": {"dist": "weibull", "mean": "A", "cov": "0.1 + C / 100", "maximum_of": "1 + C"},
    "E": {"dist": "scipy.t", "df": "3 + C", "loc": "AA", "truncate": ["AA - 3", None]},
}
EXPONENTIALS = {
    "X1": {"dist": "exponential", "mean": 1},
    "X2": {"dist": "custom", "cdf": "1 - (1 + x) * exp(-x * (1 + X1))", "lower": 0},
}
NAMES = ["nataf", "rosenblatt", "orthogonal", "generalized_space"]
COPULAS = [("clayton", 2), ("gumbel", 1.8), ("frank", 5), ("frank", -3)]


def in_order(*names):
    return {"type": "rosenblatt", "order": list(names)}


def copula(kind, theta, names="AD"):
    return {"type": kind, "theta": theta, "variables": list(names)}


CASES = [
    *((name, MIXED, more) for name in NAMES for more in ({}, {"correlation": PAIRS})),
    (in_order("D", "C"), MIXED, {"correlation": PAIRS}),
    *((order, MIXED, {"copula": copula(*one)}) for one in COPULAS for order in (None, in_order("D"))),
    (None, MIXED, {"copula": [copula("frank", 2), copula("clayton", 1, "BC")]}),
    (None, MIXED | CHILDREN, {"correlation": PAIRS}),
    (None, MIXED | CHILDREN, {"correlation": {"kind": "normal", "pairs": [*PAIRS, ["AA", "B", 0.6]]}}),
    (None, EXPONENTIALS, {}),
    (in_order("X2"), EXPONENTIALS, {}),
    (in_order("Y"), {"X": gumbel(9, 1), "Y": {"dist": "gamma", "mean": "X", "cov": 0.1}}, {}),
]


@pytest.fixture(params=CASES, ids=lambda case: f"{case[0]}-{''.join(case[1])}-{case[2]}"[:90])
def transform(request):
    choice, variables, more = request.param
    return pickle.loads(pickle.dumps(transform_of(joint(variables, **more), choice)))


def test_round_trip(transform):
    u = np.random.default_rng(0).normal(size=(50, transform.dimension))
    before = u.copy()
    assert transform.to_u(transform.to_x(u)) == pytest.approx(u, abs=1e-7)
    assert transform.to_x(u[:1]) == pytest.approx(transform.to_x(u)[:1], rel=1e-7)
    assert (u == before).all()
    assert transform.to_x(u[:0]).shape == (0, transform.dimension)


def test_the_density_is_that_of_the_map(transform):
    moves = 1e-3 * np.eye(transform.dimension)
    for u in np.random.default_rng(0).normal(size=(3, transform.dimension)):
        jacobian = (transform.to_x(u + moves) - transform.to_x(u - moves)) / 2e-3
        expected = stats.norm.logpdf(u).sum() - np.linalg.slogdet(jacobian)[1]
        assert transform.log_pdf(transform.to_x(u[None])) == pytest.approx([expected], abs=1e-4)


@pytest.mark.parametrize("count", [500, 2500])
def test_samples_map_to_independent_normals(transform, count):
    x = transform.sample(np.random.default_rng(0), count)
    u = transform.to_u(x)
    assert x.flags.f_contiguous
    assert min(stats.kstest(column, "norm").pvalue for column in u.T) > 1e-5
    assert np.corrcoef(u.T) == pytest.approx(np.eye(transform.dimension), abs=4.5 / np.sqrt(count))


def test_an_impossible_point_has_no_density(transform):
    assert transform.log_pdf(np.full((1, transform.dimension), -1e3)).tolist() == [-np.inf]


@pytest.mark.parametrize("name", ["orthogonal", "generalized_space"])
def test_the_uncorrected_transforms_on_the_textbook_problem(name):
    assert relflow.solve(problem("E"), "form", transform=name).beta == pytest.approx(2.66050, abs=5e-6)
    assert "nataf" in transform_of(problem("E"), name).remarks[0]
    assert not transform_of(joint({"X": normal(), "Y": normal()}, correlation=[["X", "Y", 0.5]]), name).remarks


@pytest.mark.parametrize("choice", ["nataf", "rosenblatt", in_order("X2", "X1")])
def test_the_order_does_not_matter_under_a_gaussian_copula(choice):
    assert relflow.solve(problem("E"), "form", transform=choice).beta == pytest.approx(2.68594, abs=5e-6)


@pytest.mark.parametrize(("choice", "betas"), [(None, [2.7835, 3.5012]), (in_order("X2", "X1"), [2.6490, 3.6331])])
def test_both_orders_of_the_bivariate_exponential(choice, betas):
    result = relflow.solve(relflow.Problem(EXPONENTIALS, "18 - 3*X1 - 2*X2"), "form", transform=choice)
    assert [point["beta"] for point in result.details["design_points"]] == pytest.approx(betas, abs=5e-5)


def test_a_reversed_normal_pair_matches_bayes_rule():
    reverse = transform_of(joint({"X": normal(), "Y": normal("X", 0.2)}), in_order("Y"))
    u = np.array([[0.0, 0], [3, -4], [-7, 6]])
    y = u[:, 1] * np.sqrt(1.04)
    assert reverse.to_x(u) == pytest.approx(np.column_stack([y / 1.04 + u[:, 0] * 0.2 / np.sqrt(1.04), y]), abs=1e-4)


def copula_cdf(kind, theta, p, q):
    if kind == "clayton":
        return (p**-theta + q**-theta - 1) ** (-1 / theta)
    if kind == "gumbel":
        return np.exp(-(((-np.log(p)) ** theta + (-np.log(q)) ** theta) ** (1 / theta)))
    return -np.log1p(np.expm1(-theta * p) * np.expm1(-theta * q) / np.expm1(-theta)) / theta


@pytest.mark.parametrize(("kind", "theta"), COPULAS)
def test_a_copulas_conditional_is_the_slope_of_its_cdf(kind, theta):
    z = np.random.default_rng(0).normal(size=(30, 2))
    p, q = special.ndtr(z.T)
    slope = (copula_cdf(kind, theta, p + 1e-6, q) - copula_cdf(kind, theta, p - 1e-6, q)) / 2e-6
    u = transform_of(joint({"A": normal(), "D": normal()}, copula=copula(kind, theta))).to_u(z)
    assert special.ndtr(u[:, 1]) == pytest.approx(slope, abs=1e-7)


@pytest.mark.parametrize(
    ("kind", "theta"),
    [
        *COPULAS,
        ("clayton", 1e-6),
        ("clayton", 200),
        ("gumbel", 1.000001),
        ("gumbel", 200),
        ("frank", 1e-6),
        ("frank", -200),
    ],
)
def test_a_copula_keeps_both_tails(kind, theta):
    mapped = transform_of(joint({"A": normal(), "D": normal()}, copula=copula(kind, theta)))
    far = [-37, -20, -9, -1, 0, 2, 9, 20, 37]
    u = np.array([(first, second) for first in far for second in far], dtype=float)
    assert mapped.to_u(mapped.to_x(u)) == pytest.approx(u, abs=1e-7)
    assert np.isfinite(mapped.log_pdf(mapped.to_x(u))).all()


@pytest.mark.parametrize(
    ("spec", "path", "words"),
    [
        (copula("claytn", 2), ["type"], "Did you mean 'clayton'"),
        (copula("gumbel", 0.5), ["theta"], "from 1 to"),
        (copula("clayton", -0.5), ["theta"], "use frank"),
        (copula("frank", 2, "ABC"), ["variables"], "two different"),
        (copula("frank", 2, "AZ"), ["variables", 1], "unknown variable"),
        ([copula("frank", 2), copula("frank", 2, "AB")], [1, "variables"], "another copula"),
        ({"type": "frank", "variables": ["A", "B"]}, [], "'theta' is required"),
    ],
)
def test_a_bad_copula(spec, path, words):
    with pytest.raises(relflow.InputError) as caught:
        joint(MIXED, copula=spec)
    assert words in caught.value.message
    assert list(caught.value.path) == ["copula", *path]


@pytest.mark.parametrize(
    ("built", "choice", "words"),
    [
        *((joint(EXPONENTIALS), name, "X2 is conditional on X1") for name in NAMES if name != "rosenblatt"),
        (joint(MIXED, copula=copula("frank", 2)), "nataf", "Frank copula"),
        (joint(MIXED | CHILDREN), in_order("AA"), "one parent"),
        (
            joint({"X": lognormal(1, 1), "Y": {"dist": "uniform", "lower": 0, "upper": "X"}}),
            in_order("Y"),
            "too sharply",
        ),
    ],
)
def test_a_transform_refuses_what_it_cannot_represent(built, choice, words):
    result = relflow.solve(built, "form", transform=choice)
    assert (result.status, result.calls) == ("failed", 0)
    assert words in result.warnings[0]


def test_an_unknown_name_in_the_order():
    with pytest.raises(relflow.InputError, match="unknown variable 'X3'"):
        relflow.solve(problem("E"), "form", transform=in_order("X3"))


@pytest.mark.parametrize(
    "child",
    [
        normal(0, "X"),
        {"dist": "lognormal", "mean": "X", "cov": 0.2},
        {"dist": "frechet", "mean": 1, "std": "X"},
        {"dist": "gamma", "shape": "sqrt(X)", "scale": 1},
        {"dist": "beta", "alpha": 1, "beta": 2, "upper": "X"},
        {"dist": "triangular", "lower": 0, "mode": "X", "upper": 9},
        {"dist": "gev", "loc": 0, "scale": "X", "shape": "X - 2"},
        {"dist": "scipy.gamma", "a": "X"},
        {"dist": "scipy.t", "df": "2 + X", "mean": 0, "std": 1},
        {"dist": stats.Normal(), "scale": "X"},
        {"dist": "custom", "cdf": "x / X", "lower": 0, "upper": "X"},
        normal() | {"truncate": [0, "X"]},
        normal() | {"maximum_of": "X"},
    ],
    ids=str,
)
def test_a_parameter_that_is_invalid_at_a_point_gives_nan_there(child):
    built = joint({"X": normal(2, 1), "Y": child})
    mapped = transform_of(built)
    x = mapped.to_x(np.array([[0, 0.7], [-3, 0.7], [1, 0.7]]))
    assert np.isnan(x[:, 1]).tolist() == [False, True, False]
    assert np.isnan(mapped.to_u(np.array([[-1, 0.5]]))[0, 1])
    assert x[0, 1] == pytest.approx(built.with_values({"X": 2}).variables["Y"].from_normal(np.array(0.7)))


def test_a_family_that_takes_no_arrays_still_broadcasts():
    child = joint({"X": normal(2, 1), "Y": {"dist": stats.Normal(), "scale": "X"}}).variables["Y"]
    scales, x = np.array([[1.0], [2.0], [3.0]]), np.arange(24.0).reshape(2, 3, 4)
    assert child.given({"X": scales}).log_pdf(x) == pytest.approx(stats.norm.logpdf(x, scale=scales))


def test_many_columns_match_their_own_distributions():
    families = ["normal", "lognormal", "gumbel", "gumbel_min", "weibull", "gamma", "uniform", "triangular"]
    built = joint({f"X{index}": {"dist": families[index % 8], "mean": 9 + index, "std": 2} for index in range(40)})
    mapped, u = transform_of(built), np.random.default_rng(0).normal(size=(3, 40))
    expected = [built.variables[name].from_normal(u[:, index]) for index, name in enumerate(built.names)]
    assert mapped.to_x(u) == pytest.approx(np.transpose(expected), rel=1e-14)
    means = [built.variables[name].mean for name in built.names]
    assert mapped.sample(np.random.default_rng(0), 1600).mean(axis=0) == pytest.approx(means, abs=0.25)


def test_the_workflow(workflow):
    results = {result.step: result for result in workflow("dependence").results}
    assert results["first_load_first"].beta == pytest.approx(2.7835, abs=5e-5)
    assert results["second_load_first"].beta == pytest.approx(2.649, abs=5e-4)
    assert results["monte_carlo"].interval[0] < 2.94486e-3 < results["monte_carlo"].interval[1]
