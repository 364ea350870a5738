"""Every way to state a correlation, and Nataf's correction against closed forms and quadrature."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relflow
from marginals import joint, transform_of
from textbook import gumbel, lognormal, normal, problem

THREE = {"A": normal(0, 2), "B": lognormal(10, 3), "C": gumbel(5, 1)}
MATRIX = [[1, 0.3, -0.2], [0.3, 1, 0], [-0.2, 0, 1]]
UNIFORM = {"dist": "uniform", "lower": 0, "upper": 1}
TABLES = {
    "labelled.csv": ",A,B,C\nA,1,0.3,-0.2\nC,-0.2,0,1\nB,0.3,1,0\n",
    "bare.csv": "A,B,C\n1,0.3,-0.2\n0.3,1,0\n-0.2,0,1\n",
    "lower.csv": "name;A;B;C\nA;1;;\nB;0,3;1;\nC;-0,2;0;1\n",
    "upper.csv": ",A,B,C\nA,1,0.3,-0.2\nB,,1,\nC,,,1\n",
    "pairs.csv": "first,second,rho\nA,B,0.3\nC,A,-0.2\n",
    "headless.csv": "A,B,0.3\nC,A,-0.2\n",
}


def rho0(first, second, correlation):
    return joint({"X": first, "Y": second}, correlation=correlation).dependence.normal(["X", "Y"])[0, 1]


def test_the_textbook_value():
    assert problem("E").dependence.normal(["X1", "X2"])[0, 1] == pytest.approx(0.511694, abs=5e-7)


@given(st.floats(0.01, 3), st.floats(0.01, 3), st.floats(-0.99, 0.99))
def test_lognormals(first, second, expected):
    sigmas = math.sqrt(math.log1p(first**2) * math.log1p(second**2))
    pearson = math.expm1(expected * sigmas) / (first * second)
    assert rho0(lognormal(1, first), lognormal(1, second), [["X", "Y", pearson]]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("rho", [-0.97, 0.2, 0.9])
def test_other_closed_forms(rho):
    assert rho0(normal(), normal(3, 9), [["X", "Y", rho]]) == pytest.approx(rho, abs=1e-13)
    assert rho0(UNIFORM, UNIFORM, [["X", "Y", rho]]) == pytest.approx(2 * math.sin(math.pi * rho / 6), abs=1e-10)
    assert rho0(UNIFORM, normal(), [["X", "Y", rho]]) == pytest.approx(rho * math.sqrt(math.pi / 3), abs=1e-10)


@pytest.mark.parametrize(
    "spec",
    [
        {"dist": "frechet", "shape": 3, "scale": 1},
        {"dist": "triangular", "lower": 0, "mode": 1, "upper": 5},
        {"dist": "beta", "alpha": 0.3, "beta": 0.4},
        {"dist": "gamma", "shape": 0.5, "scale": 1, "truncate": [0.1, 9], "maximum_of": 3},
        {"dist": "custom", "cdf": "1 - exp(-x^2)", "lower": 0},
        stats.laplace(),
    ],
)
def test_any_pair_by_double_quadrature(spec):
    built = joint({"X": spec, "Y": spec}, correlation=[["X", "Y", 0.6]])
    one, r = built.variables["X"], built.dependence.normal(["X", "Y"])[0, 1]
    z = np.linspace(-12, 12, 1201)
    x = (one.from_normal(z) - one.mean) / one.std
    density = np.exp(-(z**2 - 2 * r * np.outer(z, z) + z[:, None] ** 2) / (2 - 2 * r * r)) / (
        2 * np.pi * np.sqrt(1 - r * r)
    )
    assert x @ density @ x * 0.02**2 == pytest.approx(0.6, abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "measure"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr), ("kendall", stats.kendalltau)]
)
def test_samples_show_the_kind_that_was_stated(kind, measure):
    built = joint({"X": lognormal(1, 0.5), "Y": gumbel(0, 1)}, correlation={"kind": kind, "pairs": [["X", "Y", -0.5]]})
    x = transform_of(built).sample(np.random.default_rng(0), 200_000)
    assert measure(*x.T).statistic == pytest.approx(-0.5, abs=0.006)
    assert built.dependence.pearson(["Y", "X"]) == pytest.approx(np.corrcoef(x.T), abs=0.006)
    assert kind.capitalize() in built.dependence.describe()["summary"]


@pytest.mark.parametrize(
    "correlation",
    [
        [["A", "B", "r"], ["C", "A", -0.2], ["B", "C", 0]],
        {"variables": ["A", "B", "C"], "matrix": MATRIX},
        {"variables": ["C", "B", "A"], "matrix": np.array(MATRIX)[::-1, ::-1]},
        {"variables": ["A", "B", "C"], "matrix": [[1], ["r", 1], [-0.2, 0, 1]]},
        {"variables": ["A", "B", "C"], "covariance": [[4, 1.8, -0.4], [1.8, 9, 0], [-0.4, 0, 1]]},
        {"kind": "covariance", "pairs": [["A", "B", 1.8], ["A", "C", -0.4]]},
        pd.DataFrame(MATRIX, list("ABC"), list("ABC")),
        {"file": "pairs.csv", "kind": "Pearson"},
        *TABLES,
    ],
)
def test_every_layout_gives_the_same(correlation, tmp_path):
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text)
    built = joint(THREE, correlation=correlation, parameters={"r": 0.3}, folder=tmp_path)
    assert built.dependence.pairs == pytest.approx({("A", "B"): 0.3, ("A", "C"): -0.2})
    assert built.dependence.kind == "pearson"


def test_constants_and_unused_variables_fall_away():
    pairs = [["A", "K", 0.9], ["A", "B", 0.3], ["t", "s", 0.97]]
    built = relflow.Problem(
        THREE | {"K": normal(3, 0)}, "A + C + K", correlation=pairs, parameters={"t": normal(), "s": normal()}
    )
    assert built.declared_dependence.pairs == {("A", "B"): 0.3, ("s", "t"): 0.97}
    assert not built.dependence
    assert built.dependence.describe() == {}


def test_a_spec_restates_the_dependence_and_can_hold_rho0():
    original = problem("E")
    assert original.replace(**original.dependence.spec()).dependence.pairs == original.dependence.pairs
    held = original.replace(**original.dependence.spec(normal=True)).with_values({"X1.std": 9})
    assert held.dependence.normal(held.names)[0, 1] == pytest.approx(0.511694, abs=5e-7)


def square(*rows, key="matrix"):
    return {"variables": ["A", "B"], key: list(rows)}


@pytest.mark.parametrize(
    ("correlation", "path", "words"),
    [
        ([["A", "B", 0.1], ["A", "Q", 0.1]], [1, 1], "unknown variable 'Q'"),
        ([["A", "B", 1.2]], [0, 2], "between −1 and 1"),
        ([["A", "C", 0.1], ["A", "B", 1]], [1, 2], "`define`"),
        ([["A", "A", 0.5]], [0, 2], "with itself"),
        ([["A", "B", 0.1], ["B", "A", 0.2]], [1], "another coefficient"),
        ([["A", "B"]], [0], "[name, name, coefficient]"),
        ([[1, 0.5], [0.5, 1]], [0], "`matrix`"),
        ([["A", "B", None]], [0, 2], "expected a number"),
        ([["A", "B", 0.7], ["A", "C", 0.7], ["B", "C", -0.9]], [2, 2], "not positive definite:"),
        ([["L", "M", -0.3], ["L", "N", -0.35], ["M", "N", -0.3]], [1, 2], "after the Nataf correction"),
        ([["A", "B", 0.1], ["L", "M", -0.6]], [1, 2], "only -0.5000 to 1.0000"),
        ([["A", "Heavy", 0.1]], [0, 2], "no finite variance"),
        ([["A", "Child", 0.1]], [0, 2], "already sets its dependence on A"),
        ([["B", "Child", 0.1]], [0, 2], "kind: normal"),
        (0.5, [], "expected a list"),
        ({"kind": "spearmann", "pairs": []}, ["kind"], "Did you mean 'spearman'"),
        ({"pair": []}, ["pair"], "Did you mean 'pairs'"),
        ({"matrix": [[1]]}, [], "add `variables`"),
        ({"variables": ["A", "A"], "matrix": []}, ["variables", 1], "twice"),
        (square([1, 0.2]), ["matrix"], "2 variables but 1 rows"),
        (square([1, 0.2], [0.2, 1, 0]), ["matrix", 1], "a row of 2"),
        (square([1, 0.2], [0.3, 1]), ["matrix", 1, 0], "not symmetric"),
        (square([4, 0.2], [0.2, 9]), ["matrix", 0, 0], "kind: covariance"),
        (square([4, 1], [1, 3], key="covariance"), ["covariance", 1, 1], "variance of B is 3 here, but 9"),
        (square([4, 7], [7, 9], key="covariance"), ["covariance", 1, 0], "between −1 and 1"),
    ],
)
def test_refusal(correlation, path, words):
    more = {"Heavy": {"dist": "scipy.cauchy"}, "Child": normal("A", 1), **dict.fromkeys("LMN", lognormal(1, 1))}
    with pytest.raises(relflow.InputError) as caught:
        joint(THREE | more, correlation=correlation)
    assert words in caught.value.message
    assert list(caught.value.path) == ["correlation", *path]


def test_a_fault_in_a_table_is_placed_at_its_cell(tmp_path):
    (tmp_path / "r.csv").write_text(",A,B\nA,1,0.999\nB,,1\n")
    with pytest.raises(relflow.InputError, match=r"r\.csv.*C2.*cannot reach"):
        joint(THREE, correlation="r.csv", folder=tmp_path)


def test_too_many_correlated_variables():
    names = [f"X{index}" for index in range(2002)]
    with pytest.raises(relflow.InputError, match="limit is 2,000"):
        relflow.Problem(
            dict.fromkeys(names, normal()), "X0", correlation=[[*names[i : i + 2], 0.1] for i in range(2001)]
        )
