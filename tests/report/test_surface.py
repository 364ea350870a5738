"""The picture of the limit state of two variables."""

import numpy as np
import pytest
from matplotlib.path import Path

import relflow
from reports import TIE

STANDARD = {"dist": "normal", "mean": 0, "std": 1}


def surface(study, **how):
    (plot,) = [plot for plot in relflow.run(study, jobs=1, debug=True, **how).plots if "limit" in plot.title]
    return plot


def points(plot, label, kind=None):
    (found,) = [one for one in plot.series if one.label.startswith(label) and kind in (None, one.kind)]
    return np.array([found.x, found.y], dtype=float).T


def is_shaded(plot, at):
    outline = points(plot, "failure", "band")
    loops = np.split(outline, np.flatnonzero(np.isnan(outline[:, 0])))
    return sum(Path(loop[~np.isnan(loop[:, 0])]).contains_point(at) for loop in loops if len(loop) > 2) % 2 == 1


def test_the_boundary_and_the_rings_are_where_theory_has_them():
    # In the order of the study, which is not that of the alphabet.
    plot = surface(TIE | {"variables": dict(reversed(TIE["variables"].items()))})
    assert (plot.x_label, plot.y_label) == ("S", "R [kN]")
    s, r = points(plot, "failure", "line")[:-1].T
    assert s == pytest.approx(r, abs=0.02)
    assert points(plot, "design point")[0] == pytest.approx([80.8, 80.8], abs=0.01)
    s, r = points(plot, "1, 2, 3").T
    assert set(np.hypot((r - 100) / 8, (s - 70) / 6)[~np.isnan(s)].round(2)) == {1, 2, 3}
    assert is_shaded(plot, (90, 75))
    assert not is_shaded(plot, (70, 100))


@pytest.mark.parametrize(
    ("keys", "failing", "safe"),
    [
        ({"limit_state": "9 - a^2 - b^2"}, (-3, 3), (0, 0)),
        ({"limit_state": {"one": "2 - a", "two": "2 - b"}, "system": "parallel"}, (3, 3), (3, 0)),
        ({"limit_state": "max(2 - a, 0) + 0 * b"}, (3, 0), (1, 0)),
        ({"limit_state": "sqrt(a + 3) - b"}, (0, 3), (-3.5, 3)),
    ],
)
def test_failure_is_shaded_around_holes_and_in_systems_but_not_where_g_is_undefined(keys, failing, safe):
    plot = surface(
        {"variables": {"a": STANDARD, "b": STANDARD}, "steps": [{"method": "monte_carlo", "samples": 100}]} | keys
    )
    assert (is_shaded(plot, failing), is_shaded(plot, safe)) == (True, False)


def test_after_a_design_it_is_the_designed_problem():
    plot = surface(TIE | {"steps": [{"method": "design", "solve_for": "R.mean", "target_beta": 4}]})
    assert points(plot, "median")[0] == pytest.approx([110, 70], abs=0.01)


def test_fuzzy_failure_is_drawn_at_its_crisp_boundary():
    plot = surface(TIE | {"membership": {"shape": "linear", "failed": -5, "safe": 20}})
    assert points(plot, "design point")[0] == pytest.approx([80.8, 80.8], abs=0.01)


def test_a_model_is_not_run_for_the_picture(tmp_path):
    log = tmp_path / "runs.txt"
    (tmp_path / "model.py").write_text(
        f"def g(R, S):\n    with open({str(log)!r}, 'a') as file:\n        print(R, S, file=file)\n    return R - S\n"
    )
    study = {"variables": TIE["variables"], "model": {"type": "python", "function": f"{tmp_path / 'model.py'}:g"}}
    results = relflow.run(study | {"steps": [{"method": "monte_carlo", "samples": 40}]}, jobs=1, set={"S.mean": 95})
    runs = np.loadtxt(log)
    assert len(runs) == results.results[0].calls == 40
    (plot,) = [plot for plot in results.plots if "limit" in plot.title]
    failed = runs[runs[:, 0] <= runs[:, 1]]
    assert np.sort(points(plot, "run with g ≤ 0"), axis=0) == pytest.approx(np.sort(failed, axis=0), abs=0.01)
