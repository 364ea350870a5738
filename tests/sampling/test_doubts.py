"""A sampler says when not to believe it, and does not cry wolf."""

import dataclasses

import pytest

import relflow
from relflow_plugins.support.sampling import line_run
from relflow_plugins.support.sampling.estimate import skewed
from relflow_plugins.support.sampling.survey import survey
from samplers import assert_right, each_rare_event_sampler, many, tail, unit_sum
from textbook import standard


def test_subset_simulation_owns_up_to_a_mode_that_its_chains_miss():
    problem = standard("min(5 - X, 1000 * (4.2 - Y))")
    for seed in range(10):
        result = relflow.solve(problem, "subset_simulation", samples=2000, seed=seed)
        assert result.status == "doubtful" or result.pf == pytest.approx(tail(4.2), rel=0.5)
        assert result.interval[1] > tail(4.2) / 2


def test_chains_that_cannot_move_are_doubted():
    problem = standard("abs(sin(1e9 * X)) - 3e-3 + 0 * Y")
    result = relflow.solve(problem, "subset_simulation", samples=2000)
    assert result.status == "doubtful"
    assert any("chains hardly moved" in warning for warning in result.warnings)


@each_rare_event_sampler
def test_a_sliver_is_right_or_doubted(method):
    """It has no design point, and X / Y is Cauchy."""
    result = relflow.solve(standard("abs(X) - 0.0005 * abs(Y)"), method, max_calls=5000)
    assert result.status == "doubtful" or 0.5 < result.pf / 3.183e-4 < 2


@each_rare_event_sampler
def test_a_cliff_is_not_passed_over_when_calls_are_short(method):
    problem = many(40, f"where({unit_sum(0, 20)} > 3.3, -1, 4.3 - {unit_sum(20, 40)})")
    for seed in range(3):
        result = relflow.solve(problem, method, max_calls=3000, seed=seed)
        assert result.status == "doubtful" or 0.5 < result.pf / (tail(3.3) + tail(4.3)) < 2


@pytest.mark.parametrize("lasting", [False, True])
def test_a_survey_that_disagrees_is_extended_before_it_is_believed(monkeypatch, lasting):
    too_high = skewed(2 * tail(3), 0.05, 1000)

    def misleading(task):
        found = dataclasses.replace(survey(task), estimate=too_high)
        return dataclasses.replace(found, extended=lambda count: too_high) if lasting else found

    monkeypatch.setattr(line_run, "survey", misleading)
    result = relflow.solve(standard("3 - X + 0 * Y"), "line_sampling")
    assert result.details["history"][-1]["calls"] == result.calls
    if lasting:
        assert result.status == "doubtful"
        assert result.interval[0] < result.pf < too_high.high == result.interval[1]
    else:
        assert_right(result, tail(3))
