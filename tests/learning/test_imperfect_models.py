"""Rounded and noisy outputs, and runs that crash."""

import math
import zlib

import pytest

import relflow
from learning import assert_within, scalar_model
from samplers import tail


def chance(X, Y):
    """A number from 0 to 1 that the inputs fix, but that looks random."""
    return zlib.crc32(f"{X} {Y}".encode()) / 2**32


def plane(X, Y):
    return 3 - (X + Y) / math.sqrt(2)


def solved(function, **options):
    return relflow.solve(scalar_model(function, **options), jobs=1)


def test_seven_printed_digits():
    result = solved(lambda X, Y: float(f"{1000 + plane(X, Y):.6e}") - 1000)
    assert_within(result, tail(3))
    assert result.calls <= 40


def test_remeshing_jitter():
    # Uniform noise of this width adds a variance of width² / 12.
    exact = tail(3 / math.sqrt(1 + 0.04**2 / 12))
    jittery = scalar_model(lambda X, Y: plane(X, Y) + 0.04 * (chance(X, Y) - 0.5))
    results = [relflow.solve(jittery, jobs=1, seed=seed) for seed in range(10)]
    for result in results:
        assert (result.status, result.pf) == ("ok", pytest.approx(exact, rel=0.1))
        assert result.interval[1] - result.interval[0] <= 0.2 * result.pf
        assert result.calls <= 150
    # Here the interval is a sampling error, so one in twenty should miss.
    assert sum(result.interval[0] <= exact <= result.interval[1] for result in results) >= 9


def crashing(where):
    def model(X, Y):
        if where(X, Y):
            raise RuntimeError("no convergence")
        return 3 - X

    return model


def test_runs_lost_at_random_are_made_up_for():
    result = solved(crashing(lambda X, Y: chance(X, Y) < 0.2), on_failure="skip")
    assert_within(result, tail(3))
    assert any("gave no answer" in warning for warning in result.warnings)


def test_a_crash_may_count_as_collapse():
    assert_within(solved(crashing(lambda X, Y: Y > 2.8), on_failure="fail"), tail(3) + tail(2.8) * tail(-3))


@pytest.mark.parametrize(
    ("model", "options"),
    [(crashing(lambda X, Y: Y > 2.8), {"on_failure": "skip"}), (lambda X, Y: math.nan if Y > 2.8 else 3 - X, {})],
    ids=["skipped", "nan"],
)
def test_a_region_without_answers_is_bounded_both_ways(model, options):
    result = solved(model, **options)
    assert result.status == "doubtful"
    assert result.interval[0] <= tail(3) * tail(-2.8)
    assert result.interval[1] >= tail(3) + tail(2.8) * tail(-3)


def test_by_default_a_crash_fails_the_step():
    result = solved(crashing(lambda X, Y: X > 2))
    assert (result.status, result.pf) == ("failed", None)
    assert "no convergence" in result.warnings[0]


def test_a_crash_on_a_far_probe_does_not_end_the_step():
    result = solved(crashing(lambda X, Y: math.hypot(X, Y) > 4.6 and X < 0))
    assert_within(result, tail(3))
    assert any("far probes" in warning for warning in result.warnings)


def test_a_model_that_always_crashes_gives_no_number():
    result = solved(crashing(lambda X, Y: True), on_failure="skip")
    assert (result.status, result.pf) == ("failed", None)
    assert result.calls < 50
