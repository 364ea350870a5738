"""Every sampler on systems whose limit states differ in scale by a million and more."""

import pytest

import relflow
from samplers import assert_right, each_rare_event_sampler, each_sampler, tail
from textbook import normal, standard


def portal_frame(system):
    variables = {f"M{i}": normal(150, 20) for i in range(1, 6)} | {"H": normal(50, 15), "V": normal(60, 12)}
    limit_states = {
        "sway": "1e3 * (M1 + M2 + M4 + M5 - 5*H)",
        "beam": "1e-3 * (M2 + 2*M3 + M4 - 5*V)",
        "combined": "M1 + 2*M3 + 2*M4 + M5 - 5*H - 5*V",
    }
    return relflow.Problem(variables, limit_states, system=system)


@each_sampler
def test_series_system_and_its_modes(method):
    result = relflow.solve(portal_frame("series"), method, target_cov=0.04)
    assert_right(result, 1.211782e-3)
    shares = {name: mode["share"] for name, mode in result.details["modes"].items()}
    # Each mode's own probability over the system's.
    assert shares == pytest.approx({"sway": 0.0158, "beam": 0.0444, "combined": 0.9650}, abs=0.05)


@each_rare_event_sampler
def test_parallel_system(method):
    result = relflow.solve(portal_frame("parallel"), method, target_cov=0.08)
    assert_right(result, 7.2007e-9)
    assert [mode["share"] for mode in result.details["modes"].values()] == pytest.approx([1, 1, 1])


def test_parallel_system_within_two_percent():
    result = relflow.solve(portal_frame("parallel"), "importance_sampling", target_cov=0.005)
    assert result.pf == pytest.approx(7.2007e-9, rel=0.02)


@each_sampler
@pytest.mark.parametrize(
    ("system", "pf"),
    [({"k_of_n": 2}, 3 * tail(2) ** 2 - 2 * tail(2) ** 3), ([["a", "b"], ["c"]], 1 - (1 - tail(2) ** 2) * tail(-2))],
)
def test_voting_and_cut_sets(method, system, pf):
    problem = standard({"a": "2 - X", "b": "1e6 * (2 - Y)", "c": "1e-6 * (2 + Z)"}, "XYZ", system=system)
    assert_right(relflow.solve(problem, method, target_cov=0.05), pf)
