from pathlib import Path

import numpy as np
import pytest
import scipy.stats


def test_soil_liquefaction(workflow):
    results = workflow("soil_liquefaction").results
    band, sampled = (result for result in results if result.case["S.mean"] == pytest.approx(0.2))
    assert band.details["beta_band"] == pytest.approx([0.06908, 0.37393], abs=2e-5)
    assert sampled.pf == pytest.approx(0.404, rel=0.03)
    assert {result.status for result in results} == {"ok"}


def test_shear_tests_to_pf(workflow):
    """Given fc, the logarithm of the strength is Student's t, which leaves a double integral."""
    table = Path(__file__).parents[2] / "workflows" / "shear_tests_to_pf" / "synthetic_tests.csv"
    b, d, fc, tested = np.loadtxt(table, delimiter=",", skiprows=1, usecols=(1, 2, 3, 4), unpack=True)
    design, beam = np.column_stack([np.ones(40), np.log(d / 500)]), np.array([1, np.log(700 / 500)])
    coefficients, squares = np.linalg.lstsq(design, np.log(tested / (0.17e-3 * np.sqrt(fc) * b * d)))[:2]
    scale = np.sqrt(squares[0] / 38 * (1 + beam @ np.linalg.solve(design.T @ design, beam)))
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    concrete = 38 * np.exp(np.sqrt(np.log(1.0225)) * nodes) / np.sqrt(1.0225)
    spread = 16.5 * np.sqrt(6) / np.pi
    shear = scipy.stats.gumbel_r(110 - np.euler_gamma * spread, spread).isf(scipy.stats.norm.sf(np.maximum(nodes, -8)))
    ratio = np.log(shear[:, None] / (0.17e-3 * np.sqrt(concrete) * 300 * 700))
    exact = weights @ scipy.stats.t(38, beam @ coefficients, scale).cdf(ratio) @ weights / weights.sum() ** 2

    update, at_mean, predictive, separated = workflow("shear_tests_to_pf").results
    assert update.details["maximum_likelihood"]["size_effect"] == pytest.approx(coefficients[1], rel=1e-5)
    assert at_mean.pf < predictive.pf == pytest.approx(exact, rel=0.03)
    assert separated.pf == pytest.approx(exact, rel=0.1)
