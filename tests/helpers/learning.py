"""What the tests of `auto` and active learning share."""

import pytest

import relflow
from textbook import normal


def learnt(problem, **options):
    return relflow.solve(problem, "active_learning", **options)


def assert_within(result, pf, tolerance=0.1):
    """All that `ok` promises: an interval that holds the truth, and is no wider than the tolerance."""
    assert result.status == "ok", result.warnings
    low, high = result.interval
    assert low <= pf <= high, result
    assert (high - low) / 2 <= tolerance * result.pf
    assert result.pf == pytest.approx(pf, rel=tolerance)


def scalar_model(function, **options):
    """A costly model of the standard normal variables X and Y."""
    spec = {"type": "python", "function": function, **options}
    return relflow.Problem({"X": normal(), "Y": normal()}, model=spec)
