import pytest

import relflow
from relflow.testing import check_sampler, check_solver


def test_contract():
    check_solver("radial_sampling")


def test_statistics():
    check_sampler("radial_sampling", samples=1000, seeds=50)


def test_failure_all_round_the_origin():
    variables = {name: {"dist": "normal", "mean": 0, "std": 1} for name in "XY"}
    result = relflow.solve(relflow.Problem(variables, "25 - X^2 - Y^2"), "radial_sampling")
    assert result.pf == pytest.approx(3.726653e-6, rel=0.06)  # exp(−25/2), within four standard errors
