"""NaN is never safe, and −inf is collapse."""

import numpy as np
import pytest

import relflow
from samplers import assert_right, each_sampler, recorded, tail
from textbook import standard


@each_sampler
def test_the_interval_covers_both_outcomes(method):
    result = relflow.solve(standard("2.5 - X + 0 * sqrt(2.3 + Y)"), method, target_cov=0.03)
    if_safe = tail(2.5) * tail(-2.3)
    if_failed = if_safe + tail(2.3)
    assert result.status == "doubtful"
    assert any("unknown" in warning for warning in result.warnings)
    assert result.pf == pytest.approx(if_failed, rel=0.12)
    assert result.interval == pytest.approx((if_safe, if_failed), rel=0.3)
    assert all(point["Y"] >= -2.3 for point in result.details["failure_points"])


@each_sampler
def test_nan_too_remote_to_matter_casts_no_doubt(method):
    assert_right(relflow.solve(standard("2 - X + 0 * sqrt(5 + Y)"), method, target_cov=0.05), tail(2))


@each_sampler
def test_nan_in_a_limit_state_that_cannot_change_the_outcome(method):
    problem = standard({"a": "2 - X", "b": "1 + sqrt(2.5 - X) + 0 * Y"})
    assert_right(relflow.solve(problem, method, target_cov=0.05), tail(2))


@each_sampler
def test_nan_everywhere_gives_no_number(method):
    result = relflow.solve(standard("sqrt(-1 - X^2 - Y^2)"), method, max_calls=3000)
    assert result.status == "failed"
    assert "unknown at every point" in result.warnings[0]


@each_sampler
def test_minus_infinity_is_collapse(method):
    problem, _ = recorded(lambda X, Y: np.where(X > 2.5, -np.inf, 3 - X + 0 * Y))
    result = relflow.solve(problem, method, target_cov=0.05, jobs=1)
    assert_right(result, tail(2.5))
    assert not result.warnings
