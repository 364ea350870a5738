"""Active learning against closed forms, on each kind of limit state that it claims to handle."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import relflow
from learning import assert_within, learnt
from samplers import many, tail, unit_sum
from textbook import EXACT_PF, SPECS, black_box, problem, standard


def either(*probabilities):
    return 1 - math.prod(1 - each for each in probabilities)


def disc(x, y, radius):
    return stats.ncx2.cdf(radius**2, 2, x**2 + y**2)


@pytest.mark.parametrize("name", "ADE")
def test_smooth_problems_take_a_few_dozen_runs(name):
    result = relflow.solve(black_box(SPECS[name]), max_calls=1000)
    assert_within(result, EXACT_PF[name])
    assert result.calls <= 40
    assert result.details["cross_validated_error"] < 0.1


@pytest.mark.parametrize("centre", [-0.9, 0.4])
def test_a_bad_range_in_the_middle_of_a_variable_is_found(centre):
    def margin(x):
        return 3.7 - 1.5 * math.exp(-(((x - centre) / 0.2) ** 2))

    exact = integrate.quad(lambda x: stats.norm.pdf(x) * tail(margin(x)), -7, 7, points=[centre])[0]
    sector = standard(f"3.7 - 1.5 * exp(-((X - {centre}) / 0.2)^2) - 0.6 * Y - 0.8 * Z", "XYZ")
    assert_within(learnt(sector), exact)


HARD = {
    "one variable, both tails": (standard("9 - X^2", "X"), 2 * tail(3)),
    "very rare": (standard("6 - (X + Y) / sqrt(2)"), tail(6)),
    "the median fails": (standard("X - 1 + 0 * Y"), tail(-1)),
    "a corner": (standard("max(2 - X, 2.2 - Y)"), tail(2) * tail(2.2)),
    "a jump": (standard("where(Y > 3.1, -1, 3.2 - X)"), either(tail(3.1), tail(3.2))),
    "a mode hidden by its scale": (standard("min(3.2 - X, 1000 * (3 + Y))"), either(tail(3.2), tail(3))),
    "an island": (standard("(X - 2)^2 + (Y - 1)^2 - 0.5"), disc(2, 1, 0.5**0.5)),
    "a hidden mode among twenty variables": (
        many(20, f"min(3.5 - {unit_sum(0, 18)}, 500 * (3.3 + {unit_sum(18, 20)}))"),
        either(tail(3.5), tail(3.3)),
    ),
    "a hidden island": (standard("min(3.6 - X, 3 * ((X + 1)^2 + (Y - 2)^2 - 0.5))"), tail(3.6) + disc(-1, 2, 0.5**0.5)),
    "four flat faces": (
        standard("max(0.8 - W, 0.9 - X, 1 - Y, 1.1 - Z)", "WXYZ"),
        math.prod(map(tail, (0.8, 0.9, 1, 1.1))),
    ),
    "thirty variables": (many(30, f"3.5 - {unit_sum(0, 30)}"), tail(3.5)),
}


@pytest.mark.parametrize("name", HARD)
def test_awkward_limit_states(name):
    awkward, pf = HARD[name]
    assert_within(learnt(awkward), pf)


def test_the_units_of_g_do_not_matter():
    # Powers of two change no digit of g.
    small, large = (learnt(problem("A", limit_state=f"(R - S) * 2^{power}")) for power in (-100, 100))
    assert_within(small, EXACT_PF["A"])
    assert small.calls == pytest.approx(large.calls, abs=2)
    assert small.pf == pytest.approx(large.pf, rel=0.03)


def test_the_estimate_on_an_exact_surrogate_errs_by_under_one_per_cent():
    errors = [learnt(standard("4 - X + Y"), seed=seed).pf / tail(4 / 2**0.5) - 1 for seed in range(5)]
    assert np.sqrt(np.mean(np.square(errors))) < 0.01


def test_a_tighter_tolerance_is_met():
    assert_within(learnt(problem("B"), tolerance=0.02), EXACT_PF["B"], 0.02)


def test_importance_factors_of_a_plane_are_the_squared_direction_cosines():
    result = learnt(standard("9 - 2 * X + 2 * Y - Z", "XYZ"))
    assert dict(result.details["importance"]) == pytest.approx({"X": 4 / 9, "Y": 4 / 9, "Z": 1 / 9}, abs=0.02)


@pytest.mark.parametrize(
    ("system", "pf"), [("series", either(tail(2.5), tail(2))), ("parallel", tail(2.5) * tail(2))], ids=["any", "both"]
)
def test_each_named_limit_state_is_learnt_on_its_own_scale(system, pf):
    result = learnt(standard({"sag": "1e-4 * (2.5 - X)", "stress": "1e8 * (2 - Y)"}, system=system))
    assert_within(result, pf)
    assert result.calls <= 35
    assert result.details["modes"]["sag"]["share"] == pytest.approx(min(tail(2.5) / pf, 1), abs=0.02)


def test_fuzzy_failure():
    # A linear membership averages Φ(t − 3) over the thresholds t from −1 to 1, and t Φ(t) + φ(t) integrates Φ.
    low, high = (t * stats.norm.cdf(t) + stats.norm.pdf(t) for t in (-4, -2))
    fuzzy = standard("3 - (X + Y) / sqrt(2)", membership={"shape": "linear", "failed": -1, "safe": 1})
    assert_within(learnt(fuzzy), (high - low) / 2)


def test_a_model_that_never_fails_gives_an_upper_bound():
    result = learnt(standard("1 + X^2 + Y^2"))
    assert result.status == "doubtful"
    assert result.interval[0] == 0 < result.interval[1] < 1e-6
    assert "No failure" in result.warnings[0]
    assert result.calls < 100


def test_a_model_that_always_fails_is_doubted():
    result = learnt(standard("-1 - X^2 - Y^2"))
    assert result.status == "doubtful"
    assert result.pf > 0.98
    assert any("sign" in warning for warning in result.warnings)
