import itertools
import math
from decimal import Decimal

import numpy as np
import pytest
import scipy.integrate
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import relflow
from textbook import EXACT_PF, SPECS, black_box, normal, problem, standard

METHODS = ("max_entropy", "best_square", "generalized_lambda")
KEYS = ("mean", "std", "skewness", "kurtosis")
MOMENTS = {"C": ("6.00000", "5.31507", "-0.325393", "3.45128"), "D": ("441.494", "239.648", "-0.511782", "3.66035")}


def digits(text):
    return pytest.approx(float(text), abs=0.5 * 10.0 ** Decimal(text).as_tuple().exponent)


def typed_in(method, *moments, **options):
    return relflow.solve(relflow.Problem(), method, **dict(zip(KEYS, moments, strict=True)), **options)


@pytest.mark.parametrize(("name", "source"), [("C", "point_estimates"), ("C", "expansion"), ("D", "point_estimates")])
def test_moments_match_quadrature(name, source):
    found = relflow.solve(problem(name), "max_entropy", moments=source).details["moments"]
    assert [found[key] for key in KEYS] == [digits(text) for text in MOMENTS[name]]


@pytest.mark.parametrize(
    ("name", "lambdas", "pf"),
    [
        ("C", ("7.33371", "0.0231569", "0.0952292", "0.0593944"), "0.127804"),
        ("D", ("530.538", "4.54325e-4", "0.0904897", "0.044415"), "0.046034"),
    ],
)
def test_generalized_lambda_values(name, lambdas, pf):
    result = relflow.solve(problem(name), "generalized_lambda")
    assert (result.status, result.pf) == ("ok", digits(pf))
    assert list(result.details["lambdas"]) == [digits(text) for text in lambdas]


@pytest.mark.parametrize(
    ("method", "name", "width", "pf"),
    [
        ("max_entropy", "C", 6, "0.12725"),
        ("max_entropy", "C", 8, "0.12804"),
        ("max_entropy", "C", 10, "0.12859"),
        ("max_entropy", "D", 6, "0.04347"),
        ("max_entropy", "D", 8, "0.04356"),
        ("max_entropy", "D", 10, "0.04356"),
        ("best_square", "C", 3, "0.1211"),
        ("best_square", "C", 4, "0.1527"),
    ],
)
def test_values_on_a_stated_interval(method, name, width, pf):
    assert relflow.solve(problem(name), method, width=width).pf == digits(pf)


def test_a_negative_density_is_flagged_and_never_gives_a_negative_pf():
    assert "negative" in relflow.solve(problem("C"), "best_square", width=4).warnings[0]
    assert typed_in("best_square", 3.5, 1, 0, 2).status == "failed"


@pytest.mark.parametrize(("method", "name"), list(itertools.product(METHODS, "CD")))
def test_a_costly_model_needs_few_calls(method, name):
    result = relflow.solve(black_box(SPECS[name], vectorized=False), method, jobs=1)
    assert (result.status, result.pf) == ("ok", pytest.approx(EXACT_PF[name], rel=0.1))
    assert result.calls < 330


@pytest.mark.parametrize("seed", range(4))
def test_a_sample_spends_exactly_its_size_and_gives_an_interval(seed):
    result = relflow.solve(problem("C"), "generalized_lambda", samples=500, seed=seed)
    assert (result.status, result.calls) == ("ok", 500)
    assert result.interval[0] < EXACT_PF["C"] < result.interval[1]


def test_a_small_sample_cannot_vouch_for_a_rare_failure():
    assert relflow.solve(problem("B"), "max_entropy", samples=500).status == "doubtful"


def test_a_sum_of_many_variables_has_exact_moments():
    variables = {f"x{i}": {"dist": "exponential", "mean": 1} for i in range(30)}
    result = relflow.solve(relflow.Problem(variables, " + ".join(variables) + " - 22"), "max_entropy")
    assert list(result.details["moments"].values()) == pytest.approx([8, 30**0.5, 2 / 30**0.5, 3.2], rel=1e-4)
    assert result.pf == pytest.approx(scipy.stats.gamma.cdf(22, 30), rel=0.05)


@pytest.mark.parametrize("source", ["point_estimates", "expansion"])
@pytest.mark.parametrize("transform", ["nataf", "rosenblatt", "orthogonal", "generalized_space"])
def test_correlation_under_every_transform(source, transform):
    pair = relflow.Problem({"R": normal(5, 2), "S": normal(2, 1)}, "R - S", correlation=[["R", "S", 0.5]])
    result = relflow.solve(pair, "best_square", moments=source, transform=transform)
    assert (result.status, result.beta) == ("ok", pytest.approx(math.sqrt(3), rel=1e-6))


@pytest.mark.parametrize("source", ["point_estimates", "expansion"])
def test_a_conditional_variable(source):
    chain = relflow.Problem({"X": normal(2, 1), "Y": normal("X", 1)}, "Y")
    assert relflow.solve(chain, "best_square", moments=source).beta == pytest.approx(math.sqrt(2), rel=1e-6)


def test_a_system():
    result = relflow.solve(standard({"a": "1.5 - X", "b": "1.5 - Y"}), "max_entropy")
    assert (result.status, result.pf) == ("ok", pytest.approx(1 - scipy.stats.norm.cdf(1.5) ** 2, rel=0.1))


def test_fuzzy_failure():
    fuzzy = standard("2 - X", "X", membership={"shape": "linear", "failed": -1, "safe": 1})
    result = relflow.solve(fuzzy, "max_entropy")
    assert result.pf == pytest.approx(scipy.integrate.quad(scipy.stats.norm.sf, 1, 3)[0] / 2, rel=0.01)
    assert result.details["crisp"]["beta"] == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_far_tail_is_an_extrapolation(method):
    for result in (relflow.solve(problem("A"), method), typed_in(method, 4, 1, 0, 3)):
        assert result.status == "doubtful"
        assert "extrapolates" in " ".join(result.warnings)


def test_a_support_that_ends_before_zero_is_doubtful():
    result = typed_in("generalized_lambda", 6, 1, 0, 3)
    assert result.status == "doubtful"
    assert "never reaches g = 0" in " ".join(result.warnings)


_SF = scipy.stats.norm.sf
AWKWARD = {
    "where(Y > 2, -1, 2.8 - X)": 1 - (1 - _SF(2)) * (1 - _SF(2.8)),
    "min(2.9 - X, 50 * (1.9 - Y))": 1 - (1 - _SF(1.9)) * (1 - _SF(2.9)),
    "2.6 - max(abs(X), abs(Y))": 1 - (1 - 2 * _SF(2.6)) ** 2,
    "X^2 + Y^2 - 0.01": -math.expm1(-0.005),
    "exp(X + Y) - exp(-3.5)": _SF(3.5 / math.sqrt(2)),
}


@pytest.mark.parametrize("source", ["point_estimates", "expansion", "sample"])
@pytest.mark.parametrize("limit_state", AWKWARD)
def test_an_awkward_g_is_flagged_or_close(limit_state, source):
    spec = {"variables": {"X": normal(), "Y": normal()}, "limit_state": limit_state}
    for method, case in itertools.product(METHODS, (relflow.Problem(**spec), black_box(spec))):
        result = relflow.solve(case, method, moments=source)
        assert result.status != "ok" or 1 / 1.5 < result.pf / AWKWARD[limit_state] < 1.5


@pytest.mark.parametrize("source", ["point_estimates", "expansion", "sample"])
@pytest.mark.parametrize("limit_state", ["sqrt(X) + Y", "1 + 0 * X"])
def test_a_g_without_moments_fails_with_a_reason(limit_state, source):
    result = relflow.solve(standard(limit_state), "max_entropy", moments=source)
    assert result.status == "failed"
    assert "undefined" in result.warnings[0] or "no spread" in result.warnings[0]


def test_g_undefined_only_far_out_still_gives_a_number():
    result = relflow.solve(standard("sqrt(X + 6) - 2", "X"), "max_entropy")
    assert (result.status, result.pf) == ("doubtful", pytest.approx(_SF(2), rel=0.05))


@pytest.mark.parametrize("std", [1e-320, 1e308])
def test_extreme_typed_moments_raise_no_warning(std):
    assert typed_in("best_square", 0, std, 0, 3).pf == pytest.approx(0.5)


@pytest.mark.parametrize(("budget", "status"), [(5, "failed"), (20, "doubtful"), (150, "ok")])
def test_max_calls_is_kept(budget, status):
    result = relflow.solve(problem("D"), "max_entropy", max_calls=budget)
    assert result.status == status
    assert result.calls <= budget


@pytest.mark.parametrize("unit", ["1e-150", "1e150"])
def test_the_unit_of_g_does_not_matter(unit):
    result = relflow.solve(problem("C", limit_state=f"{unit} * (R - S)"), "generalized_lambda")
    assert (result.status, result.pf) == ("ok", digits("0.127804"))


@given(st.sampled_from(METHODS), st.floats(-3, 3), st.floats(-0.6, 0.6), st.floats(3, 5))
def test_mirrored_moments_give_the_complement(method, mean, skewness, kurtosis):
    one, other = typed_in(method, mean, 1, skewness, kurtosis), typed_in(method, -mean, 1, -skewness, kurtosis)
    assert one.status == other.status == "failed" or one.pf + other.pf == pytest.approx(1)


@given(st.sampled_from(METHODS), st.floats(-1e3, 1e3), st.floats(-20, 20), st.floats(-6, 4))
def test_any_possible_moments_give_a_probability_or_a_reason(method, mean, skewness, room):
    result = typed_in(method, mean, 1, skewness, 1 + skewness**2 + 10**room)
    assert (result.status == "failed" and result.warnings) or 0 <= result.pf <= 1


@pytest.mark.parametrize("method", METHODS)
def test_the_plot_shows_a_density_whose_tail_is_pf(method):
    result = relflow.solve(problem("C"), method)
    curve, tail, _ = result.plots[0].series
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=0.003)
    assert np.trapezoid(tail.y_high, tail.x) == pytest.approx(result.pf, abs=0.002)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mean": 1, "std": 1}, "Missing: skewness, kurtosis"),
        ({"mean": 1, "std": 1, "skewness": 0, "kurtosis": 0.4}, "add 3"),
        ({"mean": 1, "std": 1, "skewness": 0, "kurtosis": 3, "samples": 99}, "no use"),
        ({"moments": "expansion", "points": 5}, "no use"),
        ({"points": 4}, "odd"),
        ({}, "needs a limit_state"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(relflow.InputError, match=message):
        relflow.solve(relflow.Problem(), "max_entropy", **options)


def test_the_workflow(workflow):
    results = {result.step: result for result in workflow("four_moments").results}
    assert results["generalized_lambda"].pf == digits("0.046034")
    assert results["typed_in"].pf == pytest.approx(0.046034, rel=1e-4)
    assert [result.pf for result in results.values()] == pytest.approx([EXACT_PF["D"]] * 6, rel=0.15)
