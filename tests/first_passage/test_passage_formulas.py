import math

import numpy as np
import pytest
import scipy.integrate
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import relflow

LIGHT = {"mean": 1, "std": 3.24, "skewness": 0.34, "excess_kurtosis": 1.01, "omega": 1, "damping": 0.1}
HEAVY = {"mean": 1, "std": 2.45, "skewness": 0.51, "excess_kurtosis": 1.37, "omega": 1, "damping": 0.2}
UNIT = {"std": 1, "omega": 1, "damping": 0.1}
LOAD = {"band": [0.5, 1.5], "spectrum": 0.5, "quadratic": 1}


def passage(response, **options):
    return relflow.solve(relflow.Problem(), "first_passage", **{"duration": 100} | response | options)


def curve(result, column="pf"):
    return np.array([row[column] for row in result.details["curve"] if row["duration"] in (10, 25, 50, 100)])


@pytest.mark.parametrize(
    ("response", "threshold", "a", "u", "size", "pf"),
    [
        (LIGHT, 6.48, (-0.048244, 0.911538, 0.048244, 0.027928), 1.6336, 1.3676, (0.3131, 0.5768, 0.8113, 0.9625)),
        (LIGHT, 9.72, (-0.048244, 0.911538, 0.048244, 0.027928), 2.3303, 1.2807, (0.0888, 0.1956, 0.3464, 0.5686)),
        (HEAVY, 7.35, (-0.070713, 0.894632, 0.070713, 0.032395), 2.2043, 1.1000, (0.1333, 0.2860, 0.4832, 0.7291)),
    ],
)
def test_the_papers_cases(response, threshold, a, u, size, pf):
    result = passage(response, threshold=threshold)
    assert result.status == "ok"
    assert result.details["coefficients"] == pytest.approx(a, abs=5e-7)
    assert (result.details["u"]["upper"], result.details["clump_size"]) == pytest.approx((u, size), abs=5e-5)
    assert [*curve(result), result.pf] == pytest.approx([*pf, pf[-1]], abs=5e-5)


def test_the_gaussian_baseline_stands_alone_and_beside():
    alone, beside = passage(LIGHT, threshold=9.72, approach="gaussian"), passage(LIGHT, threshold=9.72)
    assert curve(alone) == pytest.approx([0.042, 0.101, 0.192, 0.347], abs=5e-4)
    assert list(curve(beside, "gaussian")) == list(curve(alone))
    assert alone.status == "doubtful"


@pytest.mark.parametrize("nudge", [0, 1e-14, -1e-9])
def test_the_gaussian_limit(nudge):
    result = passage(UNIT, skewness=nudge, excess_kurtosis=nudge, threshold=3)
    assert result.status == "ok"
    assert result.details["u"]["upper"] == pytest.approx(3)
    assert result.details["crossing_rate"] == pytest.approx(math.exp(-4.5) / (2 * math.pi))


def test_a_lower_threshold_mirrors_an_upper_one():
    assert passage(LIGHT, mean=-1, skewness=-0.34, threshold=-9.72, side="lower").pf == pytest.approx(0.5686, abs=5e-5)


@given(st.floats(0.1, 6), st.floats(0.1, 6), st.floats(0.001, 0.9), st.floats(0, 1e4))
def test_two_thresholds_lie_between_the_worse_and_the_sum(low, high, damping, duration):
    response = UNIT | {"damping": damping, "duration": duration}
    each = passage(response, threshold=-low, side="lower").pf, passage(response, threshold=high).pf
    both = passage(response, threshold=[-low, high]).pf
    assert max(each) * (1 - 1e-12) <= both
    assert both <= sum(each) * 1.01 or min(low, high) < 2


@given(st.floats(-5, 5), st.floats(1e-3, 150), st.floats(-1e3, 1e3) | st.floats(-4, 6), st.floats(1e-4, 0.99))
def test_any_input_gives_a_rising_curve_or_a_reason(skewness, room, threshold, damping):
    result = passage(
        UNIT, skewness=skewness, excess_kurtosis=skewness**2 - 2 + room, threshold=threshold, damping=damping
    )
    if result.status == "failed":
        assert "No monotone cubic" in result.warnings[0]
    else:
        assert (np.diff([0, *curve(result), 1]) >= 0).all()


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ({"excess_kurtosis": -1.5, "threshold": 1.2}, "failed", "between 0 and 43.2"),
        ({"excess_kurtosis": -0.8, "threshold": 3}, "failed", "turns back short"),
        ({"excess_kurtosis": -0.8, "threshold": 1.5}, "doubtful", "turns back at"),
        ({"excess_kurtosis": 1, "threshold": 8}, "doubtful", "extrapolates"),
        ({"threshold": 3e6}, "doubtful", "its unit"),
        ({"threshold": -3}, "doubtful", "`side`"),
        ({"threshold": 2, "damping": 0.005, "duration": 30}, "doubtful", "envelope"),
    ],
)
def test_what_cannot_be_trusted_says_why(options, status, message):
    result = passage(UNIT, **options)
    assert result.status == status
    assert message in " ".join(result.warnings)


def test_a_turn_far_beyond_the_threshold_does_no_harm():
    assert passage(UNIT, excess_kurtosis=-0.05, threshold=2.5).status == "ok"


@pytest.mark.parametrize(
    ("response", "threshold", "known"),
    [(LIGHT, 9.72, (0.087, 0.185, 0.328, 0.540)), (HEAVY, 7.35, (0.135, 0.284, 0.474, 0.718))],
)
def test_the_simulated_oscillator_matches_another_simulation(response, threshold, known):
    result, known = passage(response, threshold=threshold, approach="simulation", load=LOAD), np.array(known)
    scatter = np.sqrt(known * (1 - known) * (1 / 10_000 + 1 / 40_000))
    assert (np.abs(curve(result) - known) < 3.5 * scatter).all()
    assert result.interval == pytest.approx(scipy.stats.binomtest(round(result.pf * 10_000), 10_000).proportion_ci())


@pytest.mark.parametrize("band", [(0, 2), (0.5, 1.5), (4, 6)])
def test_a_linear_load_gives_the_variance_of_spectral_theory(band):
    load = {"band": band, "spectrum": 2}
    result = passage({"omega": 1, "damping": 0.1}, threshold=1, approach="simulation", load=load, samples=2000)
    variance = 4 * scipy.integrate.quad(lambda w: 1 / ((1 - w * w) ** 2 + (0.2 * w) ** 2), *band)[0]
    assert result.details["response"]["std"] == pytest.approx(math.sqrt(variance), rel=0.02)


def test_a_simulation_starts_stationary():
    result = passage(UNIT, threshold=1, side="both", duration=0, approach="simulation", samples=20_000)
    assert result.pf == pytest.approx(2 * scipy.stats.norm.sf(1), abs=0.012)


@pytest.mark.parametrize("damping", [0.005, 0.05, 0.3])
@pytest.mark.parametrize("threshold", [[-1e9, 7.5], [-5, 8], [-6, 1e9]])
def test_a_trusted_formula_is_near_the_simulation(damping, threshold):
    options = {"damping": damping, "threshold": threshold, "duration": 60}
    formula, simulated = passage(LIGHT, **options), passage(LIGHT, **options, approach="simulation", samples=2000)
    assert formula.status == ("doubtful" if damping < 0.01 else "ok")
    assert (formula.pf == pytest.approx(simulated.pf, rel=0.25)) == (formula.status == "ok")


def test_no_simulated_failure_gives_a_bound():
    result = passage(UNIT, threshold=7, approach="simulation", samples=100)
    assert (result.status, result.interval) == ("doubtful", pytest.approx((0, 1 - 0.025**0.01)))


def test_a_simulation_past_its_limit_is_refused():
    assert "time steps" in passage(UNIT, threshold=3, duration=1e9, approach="simulation").warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"damping": None}, "add damping"),
        ({"damping": 5}, "less than 1"),
        ({"threshold": [3, -3]}, "in that order"),
        ({"threshold": [-3, 3], "side": "upper"}, "Remove side"),
        ({"samples": 10}, "approach: simulation"),
        ({"skewness": 2}, "above 2"),
        ({"history": "x.csv"}, "with a history"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(relflow.InputError, match=message):
        passage(UNIT | {"threshold": 3}, **options)


def test_the_workflow_draws_three_curves(workflow):
    formula, baseline, simulated = workflow("first_passage").results
    assert (formula.pf, baseline.pf) == pytest.approx((0.5686, 0.347), abs=5e-4)
    lines = [series.y[-1] for series in simulated.plots[0].series if series.kind == "line"]
    assert lines == pytest.approx([0.5686, 0.347, 0.540], abs=0.02)
