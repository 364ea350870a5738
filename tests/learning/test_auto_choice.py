"""What `auto` chooses, and its answers on cheap models."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import relflow
from learning import assert_within
from samplers import assert_right, many, tail, unit_sum
from textbook import EXACT_PF, SPECS, black_box, problem, standard


@pytest.mark.parametrize(
    ("vectorized", "options", "why"),
    [(False, {}, "one point at a time"), (True, {"max_calls": 500}, "max_calls")],
    ids=["scalar", "budget"],
)
def test_a_costly_model_is_learnt(vectorized, options, why):
    result = relflow.solve(black_box(SPECS["C"], vectorized), jobs=1, **options)
    assert_within(result, EXACT_PF["C"])
    assert (result.method, result.details["chosen"]) == ("auto", "active_learning")
    assert why in result.details["summary"]
    assert "kriging" in result.details["summary"]


CHEAP = {
    "a formula": (problem("D"), EXACT_PF["D"], "monte_carlo"),
    "a function of arrays": (black_box(SPECS["A"]), EXACT_PF["A"], "cross_entropy"),
    "very rare": (many(10, f"6 - {unit_sum(0, 10)}"), tail(6), "cross_entropy"),
    "a series system": (standard({"a": "4 - X", "b": "1e4 * (4 + Y)"}), 2 * tail(4), "cross_entropy"),
    "a hidden mode": (standard("min(4.5 - X, 1e4 * (4.4 + Y))"), tail(4.5) + tail(4.4), "cross_entropy"),
    "a parallel system": (standard({"a": "3 - X", "b": "3 - Y"}, system="parallel"), tail(3) ** 2, "cross_entropy"),
    "nearly certain": (standard("X + Y - 4"), tail(-(8**0.5)), "monte_carlo"),
    "many variables": (many(200, f"3.5 - {unit_sum(0, 200)}"), tail(3.5), "cross_entropy"),
}


@pytest.mark.parametrize("name", CHEAP)
def test_a_cheap_model_is_sampled_to_two_per_cent(name):
    cheap, pf, method = CHEAP[name]
    result = relflow.solve(cheap)
    assert_right(result, pf)
    assert (result.interval[1] - result.interval[0]) / 2 <= 0.02 * result.pf
    assert result.details["chosen"] == method
    assert ", so auto " in result.details["summary"]
    if pf < 0.5:
        assert sum(result.details["importance"].values()) == pytest.approx(1)


def test_a_looser_tolerance_takes_fewer_samples():
    loose, tight = (relflow.solve(problem("D"), tolerance=tolerance) for tolerance in (0.1, 0.01))
    assert 20 * loose.calls < tight.calls
    assert (tight.interval[1] - tight.interval[0]) / 2 <= 0.01 * tight.pf
    assert_right(tight, EXACT_PF["D"])


def test_a_cheap_model_that_never_fails_gives_an_upper_bound():
    result = relflow.solve(standard("1 + X^2 + Y^2"))
    assert result.status == "doubtful"
    assert result.interval[0] == 0 < result.interval[1] < 1e-3
    assert not any("max_calls" in warning for warning in result.warnings)


def test_an_undefined_region_of_a_cheap_model_is_within_the_interval():
    result = relflow.solve(standard("3 - X + 0 * sqrt(3 - Y)"))
    assert result.status == "doubtful"
    assert result.interval[0] <= tail(3) < 1.99 * tail(3) <= result.interval[1]


@pytest.mark.parametrize("options", [{"tolerance": 0}, {"tolerance": 10}, {"batch": 0}])
def test_senseless_options_are_refused(options):
    with pytest.raises(relflow.InputError, match=next(iter(options))):
        relflow.solve(problem("A"), **options)


def test_auto_on_calculix_matches_the_closed_form(needs, tmp_path):
    needs("ccx")
    # The deflection 4 P L³ / (E b h³) is lognormal. Shear adds a share of 0.6 (h / L)², as Poisson's ratio is 0.
    powers, means = np.array([1, -1, -1, -3]), np.array([1000, 210_000, 30, 40])
    variances = np.log1p(np.array([0.2, 0.05, 0.03, 0.03]) ** 2)
    log_median = math.log(4e9 * (1 + 0.6 * 0.04**2)) + powers @ (np.log(means) - variances / 2)
    folder = shutil.copytree(Path(__file__).parents[2] / "workflows" / "calculix_cantilever", tmp_path / "beam")
    study = folder / "study.yaml"
    study.write_text(study.read_text("utf-8").split("\nsteps:")[0], "utf-8")
    [result] = relflow.run(study, jobs=1, fresh=True).results
    assert result.method == "auto"
    assert_within(result, tail((math.log(20) - log_median) / math.sqrt(powers**2 @ variances)))
    assert result.calls <= 40
