"""When the report is written, what it needs, and what happens when it cannot be."""

import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relflow
from relflow._study import outcome, publishing
from reports import TIE, made_up, page_of, words

PLUGIN = """
import pathlib, relflow
from relflow import Plot, Result, Series

pathlib.Path(__file__).with_name("imported").touch()

def guess(task, options):
    "Guesses."
    plot = Plot("Its own plot", "x", "y", [Series("a", [0, 1], [1, 2])])
    return Result(pf=0.01, details={"own_figure": 12.5}, plots=[plot])

@relflow.hookimpl
def relflow_solvers():
    return {"guess": relflow.Solver(guess)}
"""
STUDY = """title: Tie
plugins: [guess.py]
variables: {R: {dist: normal, mean: 100, std: 8}, S: {dist: normal, mean: 70, std: 6}}
limit_state: R - S  # the margin
steps: [form, guess]
"""

READ = [
    "summary",
    "importance",
    "design_point",
    "design_points",
    "alpha",
    "history",
    "crisp",
    "point_estimate",
    "value",
]
READ += ["solve_for", "chosen", "beta_band", "partial_factors", "pf", "calls", "iteration", "beta", "low", "high", ""]
keys = st.sampled_from(READ)
anything = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(keys, inner, max_size=4),
    max_leaves=12,
)


def test_the_command_rebuilds_the_same_page_with_no_study_and_no_plugin(cli, tmp_path):
    (tmp_path / "guess.py").write_text(PLUGIN)
    (tmp_path / "tie.yaml").write_text(STUDY)
    ran = relflow.run(tmp_path / "tie.yaml", jobs=1, seed=7, set={"S.mean": 60})
    report = (tmp_path / "tie.results/report.html").read_bytes()
    for expected in ("guess: Its own plot", "Own figure 12.5", "# the margin", "run tie.yaml --seed 7 --set S.mean=60"):
        assert expected in words(report.decode())
    (tmp_path / "moved").mkdir()
    (tmp_path / "tie.results/results.json").rename(tmp_path / "moved/results.json")
    (tmp_path / "imported").unlink()
    done = cli("report", "moved", "--xlsx")
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "moved/report.html").read_bytes() == report
    assert {path.suffix for path in (tmp_path / "moved").iterdir()} == {".json", ".html", ".csv", ".xlsx"}
    assert not (tmp_path / "imported").exists()
    assert relflow.load(tmp_path / "moved").plots == ran.plots
    assert all(plot.svg() in report.decode() for plot in ran.plots)
    assert report.count(b"<svg") == len(ran.plots)


def test_a_folder_without_results_is_bad_input(cli):
    done = cli("report", ".")
    assert done.returncode == 2
    assert "results.json" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("damage", [{"results": []}, {"study": {"variables": [3]}}, {"study": {"target_beta": "high"}}])
def test_damaged_results_are_refused_and_the_report_is_kept(tmp_path, damage):
    relflow.run(TIE, out=tmp_path)
    file, before = tmp_path / "results.json", (tmp_path / "report.html").read_bytes()
    file.write_text(json.dumps(json.loads(file.read_text()) | damage))
    with pytest.raises(relflow.InputError, match="Run the study again"):
        publishing.republish(tmp_path, xlsx=False)
    assert (tmp_path / "report.html").read_bytes() == before


@pytest.mark.parametrize(("module", "name", "has_report"), [(publishing, "page", False), (outcome, "surface_of", True)])
def test_a_broken_report_loses_no_result_and_leaves_no_stale_page(tmp_path, monkeypatch, module, name, has_report):
    relflow.run(TIE, out=tmp_path)
    monkeypatch.setattr(module, name, lambda *_: 1 / 0)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        relflow.run(TIE, out=tmp_path, set={"S.mean": 60})
    assert relflow.load(tmp_path).results[0].beta == pytest.approx(4)
    assert (tmp_path / "report.html").exists() == has_report


@settings(max_examples=200)
@given(st.dictionaries(keys, anything, max_size=4), st.booleans())
def test_a_plugin_may_put_anything_in_its_details(details, swept):
    cases = [{"k": 1}, {"k": 2}] if swept else [{}]
    report = page_of(*(made_up("odd", 0.01, details=details, case=case) for case in cases), target_pf=0.1)
    assert "Failure probability pf 0.0100" in words(report)


def test_the_report_imports_nothing_heavy(tmp_path):
    script = f"import sys, relflow; relflow.run({TIE!r}, out='out'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (tmp_path / "out/report.html").exists()
    assert not {"matplotlib", "pandas", "scipy.stats"} & set(loaded.stdout.split())
