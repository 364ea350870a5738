"""Samples, targets and budgets; and what a result may and may not depend on."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import relflow
import textbook
from samplers import SAMPLERS, assert_right, each_sampler, recorded, tail
from textbook import standard


def plane(X, Y):
    return 3 - X - Y


@each_sampler
@pytest.mark.parametrize("samples", [2, 37, 1501])
def test_samples_alone_means_exactly_that_many(method, samples):
    result = relflow.solve(standard("3 - X - Y"), method, samples=samples)
    assert result.details["samples"] == samples
    assert result.details["history"][-1]["pf"] == result.pf


@pytest.mark.parametrize("design", ["random", "latin_hypercube", "sobol"])
def test_monte_carlo_calls_are_its_samples(design):
    problem, batches = recorded(plane)
    result = relflow.solve(problem, "monte_carlo", samples=3001, design=design, jobs=1)
    points = np.concatenate(batches)
    assert result.calls == len(np.unique(points, axis=0)) == 3001
    assert result.pf == np.mean(plane(*points.T) <= 0)


@pytest.mark.parametrize("limit", [{"target_cov": 0.05}, {"target_cov": 0.02}, {"max_calls": 5000}])
def test_subset_simulation_climbs_no_ladder_to_a_common_failure(limit):
    result = relflow.solve(standard("1.5 - X + 0 * Y"), "subset_simulation", **limit)
    assert_right(result, tail(1.5))
    assert result.details["levels"] == 1
    # A ladder would take about 20.
    assert result.calls * result.cov**2 == pytest.approx(1 / tail(1.5) - 1, rel=0.2)


@pytest.mark.parametrize(("beta", "limit"), [(1.5, {"samples": 5000}), (2.1, {"target_cov": 0.03})])
def test_subset_simulation_keeps_its_ladder_if_asked_for_samples_or_failure_is_rarer(beta, limit):
    result = relflow.solve(standard(f"{beta} - X + 0 * Y"), "subset_simulation", **limit)
    assert_right(result, tail(beta))
    assert result.details["levels"] == 2


def test_the_binomial_interval_is_exact():
    result = relflow.solve(standard("3 - X - Y"), "monte_carlo", samples=1000)
    failures, (low, high) = round(1000 * result.pf), result.interval
    assert binom.sf(failures - 1, 1000, low) == pytest.approx(0.025)
    assert binom.cdf(failures, 1000, high) == pytest.approx(0.025)


@each_sampler
@settings(max_examples=15)
@given(budget=st.integers(1, 3000), ask=st.sampled_from([{}, {"samples": 700}, {"target_cov": 0.001}]))
def test_the_budget_is_never_exceeded(method, budget, ask):
    problem, batches = recorded(plane)
    result = relflow.solve(problem, method, max_calls=budget, jobs=1, **ask)
    assert sum(map(len, batches)) == result.calls <= budget
    assert result.pf is not None or (budget < 150 and "max_calls" in result.warnings[0])
    assert result.status != "ok" or "target_cov" not in ask or result.cov <= 0.001


@each_sampler
def test_a_budget_alone_is_put_to_use(method):
    result = relflow.solve(standard("4 - X - Y + 0.3 * (X - Y)^2"), method, max_calls=6000)
    assert result.calls > 5000


@each_sampler
def test_the_target_is_met_or_the_result_says_so(method):
    problem = textbook.problem("D")
    assert relflow.solve(problem, method, target_cov=0.02).cov <= 0.02
    short = relflow.solve(problem, method, target_cov=1e-4, samples=300)
    assert short.status == "doubtful"
    assert any("short of the target" in warning for warning in short.warnings)


def test_a_uselessly_wide_interval_is_doubtful():
    result = relflow.solve(standard("3 - X - Y"), "monte_carlo", samples=300)
    assert result.pf > 0
    assert result.status == "doubtful"
    assert "too wide" in result.warnings[0]


@pytest.mark.parametrize("samples", [20, 50])
def test_subset_simulation_has_a_finite_error_with_few_samples(samples):
    problem = standard("4 - X - Y")
    for seed in range(100):
        result = relflow.solve(problem, "subset_simulation", samples=samples, seed=seed)
        assert 0 < result.cov < math.inf, seed
        assert result.status == "doubtful"


@pytest.mark.parametrize(
    "step",
    [{"method": method} for method in SAMPLERS[:-1]]
    + [{"method": "monte_carlo", "design": design} for design in ("sobol", "latin_hypercube")],
    ids=str,
)
def test_more_samples_repeat_the_earlier_points(step):
    seen = []
    for samples in (300, 1100):
        problem, batches = recorded(plane)
        relflow.solve(problem, samples=samples, jobs=1, **step)
        seen.append(set(map(tuple, np.concatenate(batches))))
    assert seen[0] < seen[1]


@each_sampler
def test_threads_change_nothing(method):
    options = {"samples": 200_000 if method == "monte_carlo" else 20_000}
    one, three = (relflow.solve(textbook.problem("D"), method, jobs=jobs, **options) for jobs in (1, 3))
    assert one.to_dict() == three.to_dict()


@each_sampler
@pytest.mark.parametrize("factor", [2.0**-30, 2.0**30])
def test_the_scale_of_g_changes_nothing(method, factor):
    plain, scaled = (relflow.solve(standard(f"{k} * (3 - X - Y^3)"), method, samples=500) for k in (1, factor))
    assert scaled.pf == pytest.approx(plain.pf, rel=1e-6)


def test_scalar_and_vectorised_models_get_the_same_points():
    scalar, vectorised = (
        relflow.solve(recorded(plane, flag)[0], "monte_carlo", samples=1500, jobs=1) for flag in (False, True)
    )
    assert scalar.pf == vectorised.pf


@each_sampler
def test_defaults_are_modest_on_a_costly_model(method):
    result = relflow.solve(recorded(lambda X, Y: 2.5 - X - Y, vectorized=False)[0], method, jobs=1)
    assert result.status == "ok"
    assert result.calls < 4000


def test_a_costly_model_is_checked_often_only_against_a_target():
    problem, _ = recorded(plane, vectorized=False)
    fixed, aimed = (
        relflow.solve(problem, "monte_carlo", samples=500, jobs=1, **ask) for ask in ({}, {"target_cov": 0.01})
    )
    assert [entry["calls"] for entry in fixed.details["history"]] == [500]
    assert aimed.details["history"][0]["calls"] == 64


@each_sampler
def test_the_model_gets_whole_batches(method):
    problem, batches = recorded(plane)
    assert relflow.solve(problem, method, max_calls=20_000, jobs=1).calls > 20 * len(batches)


@pytest.mark.parametrize(
    ("method", "samples"), [("monte_carlo", 300_000), ("importance_sampling", 50_000), ("subset_simulation", 2**16)]
)
def test_memory_is_flat(method, samples):
    peaks = []
    for count in (10, samples, 10 * samples):
        tracemalloc.start()
        relflow.solve(standard("3 - X - Y"), method, samples=count, jobs=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]
