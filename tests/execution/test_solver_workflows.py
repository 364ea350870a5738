"""The workflows that run CalculiX and OpenSees, against beam theory, a handbook and limit analysis."""

import importlib.util
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import relflow

WORKFLOWS = Path(__file__).parents[2] / "workflows"


def test_form_on_the_calculix_cantilever_matches_the_closed_form_for_any_jobs(needs, workflow):
    needs("ccx")
    alone, shared = (workflow("calculix_cantilever", jobs=jobs, fresh=True).table.iloc[0] for jobs in (1, 3))
    # The deflection 4 P L³ / (E b h³) is lognormal. Shear adds a share of 0.6 (h / L)², as Poisson's ratio is 0.
    powers, means = np.array([1, -1, -1, -3]), np.array([1000, 210_000, 30, 40])
    variances = np.log1p(np.array([0.2, 0.05, 0.03, 0.03]) ** 2)
    log_median = math.log(4e9 * (1 + 0.6 * 0.04**2)) + powers @ (np.log(means) - variances / 2)
    assert alone.beta == pytest.approx((math.log(20) - log_median) / math.sqrt(powers**2 @ variances), rel=1e-3)
    assert (alone.status, shared.reused) == ("ok", 0)
    assert alone.calls <= 30
    assert (alone.beta, alone.calls) == (shared.beta, shared.calls)


def test_calculix_refusing_a_deck_is_a_failed_step_that_shows_its_error(needs, workflow):
    needs("ccx")
    [result] = workflow("calculix_plate", set={"t.mean": -10}, jobs=1).results
    assert result.status == "failed"
    for part in ("exit status 201", "t = -10.0", "*ERROR", "failed_runs"):
        assert part in result.warnings[0]


def test_the_calculix_plate_matches_the_handbook_stress_concentration(needs, workflow, tmp_path):
    needs("ccx")
    result = workflow("calculix_plate").table.iloc[0]
    # A cubic fit to Howland's plane solution for the factor on the net section. Within a plate this thick the peak is
    # 2 to 3 % higher.
    peak = "F / ((100 - d) * t) * (2 + 0.284 * (1 - d / 100) - 0.6 * (1 - d / 100)**2 + 1.32 * (1 - d / 100)**3)"
    runs = relflow.stored_runs(tmp_path / "calculix_plate")
    assert (runs["peak"] / runs.eval(peak)).between(1, 1.04).all()
    variables = {
        "F": {"dist": "gumbel", "mean": 70_000, "cov": 0.12},
        "fy": {"dist": "lognormal", "mean": 400, "cov": 0.07},
        "t": {"dist": "normal", "mean": 10, "std": 0.3},
        "d": {"dist": "normal", "mean": 30, "std": 1},
    }
    low, high = (relflow.solve(relflow.Problem(variables, f"fy - {k} * {peak}"), "form").beta for k in (1.04, 1))
    assert result.status == "ok"
    assert low < result.beta < high


def test_the_opensees_frame_collapses_where_limit_analysis_says(needs, workflow, tmp_path):
    needs("openseespy", importlib.util.find_spec("openseespy") is not None)
    [result] = workflow("opensees_frame", jobs=2).results
    runs = relflow.stored_runs(tmp_path / "opensees_frame")
    Mc, Mb, H, V = (runs[name] for name in ("Mc", "Mb", "H", "V"))
    corner = np.minimum(Mc, Mb)
    sway, beam, combined = (
        2 * Mc + 2 * corner - 4 * abs(H),
        2 * Mb + 2 * corner - 4 * V,
        2 * (Mc + Mb + corner - 2 * (H + V)),
    )
    mechanism = (sway < 0) | (beam < 0) | (combined < 0)
    assert runs["run.failure"].notna().any()
    assert result.status == "ok"
    assert result.pf == mechanism.mean()
    # The combined mechanism governs. Its margin has a mean of 200 and a deviation of 133 where Mc < Mb.
    assert result.interval[0] < norm.cdf(-200 / math.hypot(60, 40, 90, 66)) < result.interval[1]
