"""The contract of a transform."""

import math
from collections.abc import Iterable

import numpy as np

from .._probability.transform import Transform
from .._problem import Problem
from ._common import check_documented

_DRAWS = 4000
_VARIABLES = {
    "C": {"dist": "gumbel", "mean": 5, "std": 1},
    "A": {"dist": "lognormal", "mean": 10, "std": 3},
    "B": {"dist": "normal", "mean": 0, "std": 2},
}


def check_transform(
    name: str, *, plugins: Iterable[object] = (), problem: Problem | None = None, **options: object
) -> None:
    """Assert that the two maps undo each other, and agree with the density and the draws.

    The default ``problem`` has three variables, two of them correlated.
    """
    problem = problem or Problem(_VARIABLES, "A + B - C", correlation=[["A", "C", 0.5]], plugins=plugins)
    choice = problem._registry.choose("transforms", {"type": name, **options})
    check_documented(name, choice.plugin)
    transform: Transform = choice.build(problem)
    assert transform.dimension == len(problem.names), f"{name}: dimension must be the number of problem.names."
    _check_round_trip(name, transform)
    _check_density(name, transform)
    u = transform.to_u(transform.sample(np.random.default_rng(0), _DRAWS))
    moments = np.append(u.mean(axis=0), (u.T @ u / _DRAWS - np.eye(transform.dimension)) / math.sqrt(2))
    assert np.abs(moments).max() < 5 / math.sqrt(_DRAWS), f"{name}: draws do not map to independent standard normals."


def _check_round_trip(name: str, transform: Transform) -> None:
    u = np.random.default_rng(0).standard_normal((50, transform.dimension))
    given = u.copy()
    x = transform.to_x(given)
    assert (given == u).all(), f"{name}: to_x must not change its argument."
    assert np.allclose(transform.to_u(x), u, rtol=0, atol=1e-7), f"{name}: to_u does not undo to_x."
    assert np.allclose(transform.to_x(u[:1]), x[:1], rtol=1e-7), f"{name}: a point must not depend on its batch."


def _check_density(name: str, transform: Transform) -> None:
    step = 1e-3
    moves = step * np.eye(transform.dimension)
    for u in np.random.default_rng(1).standard_normal((3, transform.dimension)):
        jacobian = (transform.to_x(u + moves) - transform.to_x(u - moves)) / (2 * step)
        expected = -(u @ u + len(u) * math.log(2 * math.pi)) / 2 - np.linalg.slogdet(jacobian)[1]
        found = transform.log_pdf(transform.to_x(u[None]))[0]
        assert abs(found - expected) < 1e-4, f"{name}: log_pdf is not the density that to_x gives."
