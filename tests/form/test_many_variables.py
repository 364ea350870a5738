"""With thousands of variables the search works a block at a time, and must find what it would in one batch."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import relflow
from relflow_plugins.support.design_points.directions import spread_blocks, spread_directions
from relflow_plugins.support.design_points.inverse_hessian import InverseHessian
from textbook import normal

MANY = 1200
#: The surface X0 = 3 + (mean − 1)² / 4 takes several steps to follow.
BENT = "3 + (mean - 1)^2 / 4 - X0"
BENT_BETA = optimize.minimize_scalar(lambda mean: np.hypot(mean, 3 + (mean - 1) ** 2 / 4)).fun


def many(limit_state, count=MANY):
    """``mean`` is the standard normal sum of all but the first variable."""
    names = [f"X{number}" for number in range(count)]
    mean = f"({' + '.join(names[1:])}) / sqrt({count - 1})"
    return relflow.Problem(dict.fromkeys(names, normal(0, 1)), limit_state, define={"mean": mean})


@pytest.mark.parametrize("max_calls", [None, 9999], ids=["central differences", "forward differences"])
def test_a_curved_surface(max_calls):
    result = relflow.solve(many(BENT), "form", max_calls=max_calls)
    assert result.beta == pytest.approx(BENT_BETA, abs=1e-4)


def test_a_second_mode_along_one_axis_is_found():
    result = relflow.solve(many("min(3 - mean, 100 * (3.1 + X0))"), "form")
    assert [point["beta"] for point in result.details["design_points"]] == pytest.approx([3, 3.1])
    assert result.status == "doubtful"


def test_failure_along_one_axis_is_found_from_a_flat_start():
    assert relflow.solve(many("min(1, 3 + X0) + 0 * mean"), "form").beta == pytest.approx(3)


def test_the_nearest_limit_state_of_a_system_governs():
    assert relflow.solve(many({"far": "5 - mean", "near": "1e3 * (3 - X0)"}), "form").beta == pytest.approx(3)


def test_no_part_of_a_gradient_runs_unless_the_budget_has_all():
    result = relflow.solve(many(BENT), "form", max_calls=MANY - 1)
    assert (result.status, result.calls) == ("failed", 1)
    assert "max_calls" in result.warnings[0]


def test_memory_grows_no_faster_than_the_variables():
    peaks = []
    for count in (MANY, 2 * MANY):
        problem = many(BENT, count)
        tracemalloc.start()
        relflow.solve(problem, "form")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]


@pytest.mark.parametrize("count", [48, 2 * MANY + 4, 2 * MANY + 256])
def test_blocks_of_directions_are_the_whole_set(count):
    assert np.array_equal(np.concatenate(list(spread_blocks(MANY, count))), spread_directions(MANY, count))


@given(st.integers(0, 2**32), st.sampled_from([3, MANY]), st.integers(0, 3))
def test_the_inverse_hessian_is_the_sum_of_its_updates(seed, dimension, updates):
    rng = np.random.default_rng(seed)
    firsts, seconds = rng.standard_normal((2, updates, dimension))
    inverse, vector = InverseHessian(dimension), rng.standard_normal(dimension)
    for first, second in zip(firsts, seconds, strict=True):
        inverse.add(first, second)
    matrix = np.eye(dimension) + firsts.T @ seconds + seconds.T @ firsts
    assert inverse.dot(vector) == pytest.approx(matrix @ vector, abs=1e-9)
