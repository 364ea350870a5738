"""Synthetic observations, and the closed forms that a posterior must match."""

import numpy as np

import relflow
from textbook import gumbel, lognormal, normal

LINE = {"observed": "y", "prediction": "a + b * x"}
FLAT_LINE = LINE | {"sigma": "s", "flat": ["a", "b", "s"]}


def line_data(count=20, noise=0.5, seed=1):
    x = np.linspace(1, 10, count)
    return {"x": x, "y": 3 + 2 * x + noise * np.random.default_rng(seed).standard_normal(count)}


def least_squares(data):
    """The coefficients of a line, (XᵀX)⁻¹, and the sum of squared residuals."""
    design = np.column_stack([np.ones(len(data["x"])), data["x"]])
    coefficients, squares = np.linalg.lstsq(design, data["y"])[:2]
    return coefficients, np.linalg.inv(design.T @ design), squares[0]


def update(observations, problem=None, **options):
    options.setdefault("samples", 12_000)
    return relflow.solve(problem or relflow.Problem(), "bayes_update", observations=observations, **options)


def assert_posterior(result, names, mean, covariance):
    """Within about five standard errors of a chain with 3,000 independent draws."""
    assert result.status == "ok", result.warnings
    covariance = np.atleast_2d(covariance)
    spreads = np.sqrt(np.diag(covariance))
    found = np.array([result.details["posterior"][name]["mean"] for name in names])
    np.testing.assert_allclose((found - mean) / spreads, 0, atol=0.08)
    table = np.array([[result.details["covariance"][row][column] for column in names] for row in names])
    np.testing.assert_allclose((table - covariance) / np.outer(spreads, spreads), 0, atol=0.13)


def grid_moments(log_density, *axes):
    """Mean and covariance by the midpoint rule."""
    grids = np.meshgrid(*axes, indexing="ij")
    weights = np.exp((values := log_density(*grids)) - values.max()).ravel()
    points = np.array([grid.ravel() for grid in grids])
    return np.average(points, axis=1, weights=weights), np.cov(points, aweights=weights, ddof=0)


def liquefaction(**changes):
    """The example of Lü, Song and Wang (2011)."""
    spec = {
        "variables": {"N": lognormal(20, 4), "S": gumbel(0.2, 0.06), "gamma": normal(0, 5.72)},
        "parameters": {"t1": normal(18.5, 2.68), "t2": normal(48.4, 5.01)},
        "correlation": [["t1", "t2", 0.97]],
        "limit_state": "N - t1 * ln(S) - t2 + gamma",
    }
    return relflow.Problem(**spec | changes)
