"""Every sampler passes the public statistical test, and unsound ones do not."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

import relflow
from relflow.testing import check_sampler


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("monte_carlo", {"samples": 2000, "seeds": 60}),
        ("monte_carlo", {"target_cov": 0.1, "seeds": 60}),
        ("monte_carlo", {"samples": 8192, "design": "sobol", "seeds": 20}),
        ("monte_carlo", {"samples": 8192, "design": "latin_hypercube", "seeds": 20}),
        ("importance_sampling", {"samples": 500, "seeds": 30}),
        ("asymptotic_importance_sampling", {"samples": 250, "seeds": 30}),
        ("cross_entropy", {"samples": 1000, "seeds": 40}),
        ("line_sampling", {"max_calls": 2000, "seeds": 25}),
        ("directional_sampling", {"max_calls": 2000, "seeds": 25}),
        ("subset_simulation", {"samples": 500, "seeds": 60}),
        ("subset_simulation", {"target_cov": 0.05, "seeds": 30}),
    ],
    ids=str,
)
def test_unbiased_with_intervals_that_cover(method, options):
    check_sampler(method, **options)


def stranger(factor=1.0, width=1.0, rng=lambda task: task.rng()):
    def sampler(task, options):
        pf = factor * np.mean(task.g(rng(task).standard_normal((8000, task.dimension))) <= 0)
        reach = width * 1.96 * math.sqrt(pf * (1 - pf) / 8000)
        return relflow.Result(pf=pf, interval=(pf - reach, pf + reach) if width else None)

    return SimpleNamespace(relflow_solvers=relflow.hookimpl(lambda: {"stranger": relflow.Solver(sampler)}))


def test_a_sound_stranger_passes():
    check_sampler("stranger", plugins=[stranger()], seeds=50)


@pytest.mark.parametrize(
    ("flaw", "complaint"),
    [
        ({"factor": 0.95}, "is biased"),
        ({"width": 0.6}, "is overconfident"),
        ({"width": 40}, "is vague"),
        ({"width": 0}, "no interval"),
        ({"rng": lambda task: task.rng(task.workers)}, "two answers"),
    ],
)
def test_an_unsound_stranger_fails(flaw, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_sampler("stranger", plugins=[stranger(**flaw)], seeds=100)


def test_too_few_seeds_are_refused():
    with pytest.raises(ValueError, match="too few"):
        check_sampler("monte_carlo", seeds=3)
