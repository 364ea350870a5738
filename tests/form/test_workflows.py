import importlib.util
from pathlib import Path

import numpy as np
import pytest

import relflow
from textbook import EXACT_PF, FORM_BETA, problem

FOLDERS = {"A": "resistance_load", "B": "rod", "C": "frequent_failure", "D": "four_variables", "E": "correlated_pair"}


@pytest.mark.parametrize("name", FOLDERS)
def test_textbook_workflow(workflow, name):
    form, monte_carlo = workflow(FOLDERS[name]).results
    assert (form.status, monte_carlo.status) == ("ok", "ok")
    assert form.beta == pytest.approx(FORM_BETA[name], abs=6e-6)
    assert monte_carlo.pf == pytest.approx(EXACT_PF[name], rel=4 * monte_carlo.cov)
    assert monte_carlo.cov <= 0.02


@pytest.mark.parametrize("name", FOLDERS)
def test_monte_carlo_intervals_cover_the_exact_pf(name):
    # One seed in twenty should miss, so coverage is a rate. Fewer than 88 in 100 has a chance of 0.15 %.
    intervals = [relflow.solve(problem(name), "monte_carlo", samples=50_000, seed=s).interval for s in range(100)]
    assert sum(low <= EXACT_PF[name] <= high for low, high in intervals) >= 88


def sag_by_virtual_work(E1, A1, E2, A2, loads):
    """The truss is statically determinate, so each bar's force follows from a section's moment or shear."""
    at = np.arange(2.0, 24, 4)
    unit_load = (np.array([12.0]), np.array([1.0]))

    def moment(x, places, forces):
        return forces @ (np.minimum(x, places) * (24 - np.maximum(x, places)) / 24)

    def shear(x, places, forces):
        return forces @ ((places > x) - places / 24)

    chords = sum(moment(x, at, loads) * moment(x, *unit_load) / 2**2 * 4 for x in range(2, 24, 2))
    diagonals = sum(shear(x, at, loads) * shear(x, *unit_load) * 2 * 8**0.5 for x in range(1, 24, 2))
    return chords / (E1 * A1) + diagonals / (E2 * A2)


def test_the_truss_solver_agrees_with_virtual_work():
    path = Path(__file__).parents[2] / "workflows" / "truss" / "truss.py"
    spec = importlib.util.spec_from_file_location("truss", path)
    truss = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(truss)
    sections, loads = (2e11, 2e-3, 1.8e11, 1e-3), np.array([4e4, 5e4, 7e4, 3e4, 6e4, 5.5e4])
    assert truss.deflection(*sections, *loads)["sag"] == pytest.approx(sag_by_virtual_work(*sections, loads))


def test_the_truss_workflow_agrees_with_a_long_simulation(workflow):
    rng, count = np.random.default_rng(0), 2_000_000
    spread = np.sqrt(np.log1p(0.1**2))
    sections = [mean * rng.lognormal(-(spread**2) / 2, spread, count) for mean in (2.1e11, 2e-3, 2.1e11, 1e-3)]
    scale = 7.5e3 * 6**0.5 / np.pi
    loads = rng.gumbel(5e4 - np.euler_gamma * scale, scale, (count, 6))
    simulated = np.mean(sag_by_virtual_work(*sections, loads) >= 0.12)

    auto, form = workflow("truss").results
    assert (auto.status, form.status != "failed") == ("ok", True)
    assert auto.interval[0] <= simulated <= auto.interval[1]
    assert auto.pf == pytest.approx(simulated, rel=0.1)
    assert auto.calls < 150
