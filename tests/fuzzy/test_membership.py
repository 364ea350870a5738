"""Fuzzy failure against pf = E[μ(g)], found by quadrature from the membership functions themselves."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import relflow
from relflow._registry import installed_registry
from textbook import EXACT_PF, FORM_BETA, SPECS, black_box, normal, problem, standard

SHAPES = {
    "linear": lambda t: 1 - np.clip(t, 0, 1),
    "ridge": lambda t: (1 + np.cos(np.pi * np.clip(t, 0, 1))) / 2,
    "normal": lambda t: np.exp(-((3 * np.maximum(t, 0)) ** 2) / 2),
}
BAND = {"failed": -0.5, "safe": 1.5}
#: These have no pf of a limit state, or need more than the problem; each has a test below.
APART = {"bayes_update", "first_passage", "design", "predictive"}
SOLVERS = sorted(installed_registry().entries["solvers"].keys() - APART)
#: These may doubt their own answer, as the threshold is not normal.
ROUGH = {"asymptotic", "mean_value", "practical"}
#: Learning is slow to test.
ONE_SHAPE = {"active_learning": "ridge", "surrogate_assisted": "normal"}
OPTIONS = {"surrogate_assisted": {"step": "form"}, "subset_simulation": {"target_cov": 0.04}}


def mean_membership(mean, std=1, shape="linear", failed=-0.5, safe=1.5):
    """For a normal g."""

    def weighted(g):
        return SHAPES[shape]((g - failed) / (safe - failed)) * stats.norm.pdf(g, mean, std)

    return stats.norm.cdf(failed, mean, std) + integrate.quad(weighted, failed, 3 * safe - 2 * failed, points=[safe])[0]


def sampled(fuzzy):
    result = relflow.solve(fuzzy, "monte_carlo", target_cov=0.01, jobs=1)
    assert result.status == "ok"
    return result


def test_the_textbook_value():
    result = relflow.solve(problem("A", membership={"shape": "linear", "failed": -5, "safe": 10}), "integration")
    assert result.status == "ok"
    assert result.pf == pytest.approx(1.18333e-3, abs=5e-9)
    assert result.details["crisp"]["pf"] == pytest.approx(EXACT_PF["A"], abs=5e-10)


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=8)
@given(st.floats(-1, 5), st.floats(-2, 1), st.floats(0.01, 4))
def test_pf_is_the_mean_membership(shape, mean, failed, width):
    band = {"shape": shape, "failed": failed, "safe": failed + width}
    result = relflow.solve(relflow.Problem({"X": normal(mean)}, "X", membership=band), "integration")
    assert result.pf == pytest.approx(mean_membership(mean, **band), rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_threshold_has_the_cdf_and_density_of_its_shape(shape):
    threshold = relflow.Problem({"Y": {"dist": f"{shape}_membership", "failed": 2, "safe": 6}}, "Y").variables["Y"]
    u = np.linspace(-3, 3, 13)
    t = (threshold.from_normal(u) - 2) / 4
    assert 1 - SHAPES[shape](t) == pytest.approx(stats.norm.cdf(u))
    assert threshold.to_normal(2 + 4 * t) == pytest.approx(u)
    slope = (SHAPES[shape](t - 1e-6) - SHAPES[shape](t + 1e-6)) / 8e-6
    assert np.exp(threshold.log_pdf(2 + 4 * t)) == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize(
    ("method", "shape"),
    [(method, shape) for method in SOLVERS for shape in SHAPES if ONE_SHAPE.get(method, shape) == shape],
)
def test_every_solver_gives_the_fuzzy_pf_and_the_crisp_one_beside_it(method, shape):
    fuzzy = standard("2.5 - X - Y", membership=BAND | {"shape": shape})
    result = relflow.solve(fuzzy, method, jobs=1, **OPTIONS.get(method, {}))
    beta = 2.5 / 2**0.5
    crisp = stats.norm.pdf(beta) / beta if method == "asymptotic" else stats.norm.cdf(-beta)
    assert result.details["crisp"]["pf"] == pytest.approx(crisp, rel=0.1)
    if (method, shape) == ("asymptotic", "linear"):
        # A flat density has no peak to expand about.
        assert result.status == "failed"
    elif result.status == "ok" or method not in ROUGH:
        assert (result.status, result.pf) == ("ok", pytest.approx(mean_membership(2.5, 2**0.5, shape), rel=0.12))
    else:
        assert result.pf > result.details["crisp"]["pf"]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shrinking_band_tends_to_the_crisp_answer(shape):
    bands = [{"shape": shape, "failed": 0, "safe": width} for width in (10, 1, 0.1, 1e-3, 1e-9, 0)]
    betas = [relflow.solve(problem("A", membership=band), "form").beta for band in bands]
    assert betas[0] < betas[1] < betas[2] < betas[3]
    assert betas[3:] == pytest.approx([FORM_BETA["A"]] * 3, abs=5e-5)


@pytest.mark.parametrize(
    ("system", "joined"),
    [
        ("series", lambda a, b, c: 1 - (1 - a) * (1 - b) * (1 - c)),
        ("parallel", lambda a, b, c: a * b * c),
        ({"k_of_n": 2}, lambda a, b, c: a * b + a * c + b * c - 2 * a * b * c),
        ([["a", "b"], ["c"]], lambda a, b, c: 1 - (1 - a * b) * (1 - c)),
    ],
)
def test_each_limit_state_of_a_system_has_its_own_membership(system, joined):
    limit_states = {"a": "1 - X", "b": "1000 * (0.5 - Y)", "c": "1.2 - Z"}
    membership = {"a": BAND, "b": {"shape": "ridge", "failed": -500, "safe": 1500}}
    result = sampled(standard(limit_states, "XYZ", system=system, membership=membership))
    sharp = stats.norm.cdf([-1, -0.5, -1.2])
    assert result.pf == pytest.approx(joined(mean_membership(1), mean_membership(0.5, 1, "ridge"), sharp[2]), rel=0.04)
    assert result.details["crisp"]["pf"] == pytest.approx(joined(*sharp), rel=0.04)


@pytest.mark.parametrize("method", ["importance_sampling", "subset_simulation", "auto"])
def test_one_membership_serves_every_limit_state(method):
    result = relflow.solve(standard({"a": "3 - X", "b": "3.2 - Y"}, membership=BAND), method, jobs=1)
    exact = 1 - (1 - mean_membership(3)) * (1 - mean_membership(3.2))
    assert result.pf == pytest.approx(exact, rel=0.1)


def test_system_form_finds_each_fuzzy_design_point():
    threshold = np.linspace(0, 3, 30_001)
    betas = [np.hypot(threshold, mean + 0.5 - 2 * stats.norm.cdf(threshold)).min() for mean in (3, 3.2)]
    result = relflow.solve(standard({"a": "3 - X", "b": "3.2 - Y"}, membership=BAND), "system_form")
    assert result.pf == pytest.approx(1 - stats.norm.cdf(betas).prod(), rel=1e-3)


def test_a_band_may_rest_on_a_variable():
    variables = {"X": normal(2), "W": {"dist": "uniform", "lower": 1, "upper": 3}}
    result = sampled(relflow.Problem(variables, "X", membership={"failed": 0, "safe": "W"}))
    exact = integrate.fixed_quad(np.vectorize(lambda w: mean_membership(2, failed=0, safe=w) / 2), 1, 3)[0]
    assert result.pf == pytest.approx(exact, rel=0.04)


def test_correlation_is_kept_and_a_variable_may_have_the_thresholds_name():
    names = ["X", "fuzzy_threshold"]
    fuzzy = standard("3 - X - fuzzy_threshold", names, correlation=[[*names, 0.5]], membership=BAND)
    assert sampled(fuzzy).pf == pytest.approx(mean_membership(3, 3**0.5), rel=0.04)


def test_a_model_never_sees_the_threshold_and_both_runs_share_the_budget():
    given = []

    def model(**inputs):
        given.append(set(inputs))
        return inputs["R"] - inputs["S"]

    fuzzy = relflow.Problem(SPECS["A"]["variables"], model, membership={"failed": -5, "safe": 10})
    result = relflow.solve(fuzzy, "form", max_calls=150, jobs=1)
    assert (result.status, result.pf) == ("ok", pytest.approx(1.18333e-3, rel=0.1))
    assert given == [{"R", "S"}] * len(given)
    assert len(given) <= result.calls <= 150


def test_a_surrogate_learns_a_fuzzy_problem():
    fuzzy = black_box(SPECS["A"] | {"membership": {"failed": -5, "safe": 10}})
    result = relflow.solve(fuzzy, "importance_sampling", surrogate="polynomial", max_calls=300, jobs=1)
    assert (result.status, result.pf) == ("ok", pytest.approx(1.18333e-3, rel=0.1))


def test_design_meets_its_target_for_the_fuzzy_problem():
    fuzzy = standard("k - X", "X", parameters={"k": 1}, membership=BAND)
    result = relflow.solve(fuzzy, "design", solve_for="k", target_beta=3, using="integration")
    assert mean_membership(result.details["value"]) == pytest.approx(stats.norm.cdf(-3), rel=0.01)


def test_a_predictive_estimate_is_fuzzy_too():
    fuzzy = standard("k - X", "X", parameters={"k": normal(3, 0.75)}, membership=BAND)
    result = relflow.solve(fuzzy, "predictive", approach="joint", using="integration")
    assert result.pf == pytest.approx(mean_membership(3, 1.25), rel=1e-3)
    assert result.details["crisp"]["pf"] == pytest.approx(stats.norm.cdf(-3 / 1.25), rel=1e-3)


def test_steps_with_no_failure_event_of_their_own_are_unchanged():
    steps = {
        "first_passage": {"std": 1, "omega": 1, "damping": 0.1, "threshold": 3, "duration": 10},
        "bayes_update": {"observations": {"y": [2.9, 3.1]}, "observed": "y", "prediction": "k", "sigma": 0.1},
    }
    for method, options in steps.items():
        sharp = standard("k - X", "X", parameters={"k": normal(3, 0.75)})
        one, other = (relflow.solve(each, method, **options) for each in (sharp, sharp.replace(membership=BAND)))
        assert (one.status, one.pf, one.details) == ("ok", other.pf, other.details)


@pytest.mark.parametrize(
    ("membership", "words"),
    [
        ({"failed": 1, "safe": 0}, "safe"),
        ({"failed": 1}, "safe"),
        (BAND | {"shape": "rigde"}, "ridge"),
        (BAND | {"save": 1}, "save"),
        ({"failed": "nothing", "safe": 1}, "nothing"),
        ({"h": BAND}, "limit state"),
        ("linear", "shape: linear"),
    ],
)
def test_a_bad_membership_is_refused(membership, words):
    with pytest.raises(relflow.InputError, match=words):
        standard("3 - X", membership=membership)


def test_the_workflow(workflow):
    results = workflow("fuzzy_failure").results
    sampled = {result.case["width"]: result for result in results if result.method == "importance_sampling"}
    assert {result.status for result in sampled.values()} == {"ok"}
    assert (sampled[0].pf, sampled[1].pf) == pytest.approx((EXACT_PF["A"], 1.18333e-3), rel=0.04)
    assert [result.details["crisp"]["pf"] for result in sampled.values()] == pytest.approx(
        [EXACT_PF["A"]] * 5, rel=0.04
    )


def test_the_command_shows_both_figures(cli, tmp_path):
    study = SPECS["A"] | {"membership": {"failed": -5, "safe": 10}, "steps": ["integration"]}
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    shown = cli("run", "study.yaml").stdout
    assert "1.18" in shown or "0.00118" in shown
    assert "5.98" in shown or "0.000598" in shown
