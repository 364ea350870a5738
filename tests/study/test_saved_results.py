import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import relflow
from relflow import InputError, Result
from relflow._study.verdict import verdict

FORMAT_1 = Path(__file__).with_name("format_1.json")


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_saved_results_load_as_they_were(study, tmp_path):
    ran = relflow.run(study("  - {method: monte_carlo, samples: 100}\nsweep: {P: [1, -50]}"))
    folder = tmp_path / "study.results"
    loaded = relflow.load(folder)
    assert (loaded.results, loaded.study) == (ran.results, ran.study)
    never_failed = strict((folder / "results.json").read_text())["results"][-1]
    assert (never_failed["status"], never_failed["case"]) == ("doubtful", {"P": -50})
    from_csv = pd.read_csv(folder / "results.csv")
    pd.testing.assert_frame_equal(from_csv.drop(columns="warnings"), ran.table.drop(columns="warnings"))
    assert not list(folder.glob(".*"))


def test_the_record_describes_the_inputs(study):
    path = study("correlation: [[R, S, 0.5]]\ntarget_beta: 3", {"std: 2": "std: 2, unit: kN"})
    record = relflow.run(path, seed=4).study
    resistance, load = record["variables"][0], record["parameters"][0]
    assert [resistance[key] for key in ("name", "family", "unit", "mean", "std")] == ["R", "normal", "kN", 10, 2]
    assert resistance["fractiles"]["0.05"] == pytest.approx(10 - 2 * 1.6448536)
    assert (load["kind"], load["mean"], record["dependence"]["kind"]) == ("constant", 1, "pearson")
    assert (record["seed"], record["target_beta"], record["text"]) == (4, 3, path.read_text())
    assert (record["limit_states"], record["versions"]["relflow"]) == ({"g": "R - S - P"}, relflow.__version__)


def test_a_mapping_may_hold_python_objects_and_saves_nothing_unasked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spec = {"variables": {"X": scipy.stats.norm(3, 1)}, "limit_state": lambda X: X, "steps": ["form"]}
    assert relflow.run(spec).results[0].beta == pytest.approx(3)
    assert not list(tmp_path.iterdir())
    relflow.run(spec, out="kept")
    assert relflow.load("kept").study["variables"][0]["mean"] == 3


def test_format_1_is_still_read():
    found = relflow.load(FORMAT_1)
    assert found.table[["P", "step", "status"]].to_numpy().tolist()[:2] == [[1, "form", "ok"], [1, "short", "failed"]]
    assert found.table.beta.dropna().tolist() == pytest.approx([2, 1])


def test_what_is_written_now_has_every_key_of_format_1(tmp_path, write):
    old = json.loads(FORMAT_1.read_text())
    relflow.run(write("study.yaml", old["study"]["text"]))
    new = json.loads((tmp_path / "study.results" / "results.json").read_text())
    for part in (lambda d: d, lambda d: d["study"], lambda d: d["study"]["variables"][0], lambda d: d["results"][0]):
        assert part(old).keys() <= part(new).keys()


def test_a_newer_format_is_refused(write):
    with pytest.raises(InputError, match=r"format 2, .* Upgrade relflow"):
        relflow.load(write("results.json", '{"format": 2}'))


@settings(max_examples=100)
@given(st.integers(0, 4000), st.integers(0, 30), st.sampled_from(["", "null", "[]", "-1", '"', "1e999", "[" * 5000]))
def test_damaged_results_load_or_are_refused(write, at, length, patch):
    text = FORMAT_1.read_text()
    try:
        assert isinstance(relflow.load(write("results.json", text[:at] + patch + text[at + length :])).results, tuple)
    except InputError as error:
        assert "results.json" in error.place


def test_text_stays_text_in_cells_and_notebooks(study, write, tmp_path):
    write("cases.csv", "case,P\n=1+1,-1\n@SUM(A1),1\n<script>\x1b,2\n#N/A,3\n抗力,4")
    found = relflow.run(study("sweep: cases.csv", {"Tie": "<b>Tie</b>"}), xlsx=True)
    with (tmp_path / "study.results" / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row[:2] for row in csv.reader(file)]
    assert rows[1:3] + rows[-1:] == [["'=1+1", "-1.0"], ["'@SUM(A1)", "1.0"], ["抗力", "4.0"]]
    sheet = openpyxl.load_workbook(tmp_path / "study.results" / "results.xlsx").active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet[2]][:2] == ["=1+1", -1]
    page = found._repr_html_()
    assert ("<script>" in page, "<b>" in page, "&lt;b&gt;Tie" in page) == (False, False, True)


def test_a_parameter_may_be_called_beta(study):
    table = relflow.run(study("sweep: {P: [3.5]}", {"P": "beta"})).table
    assert (table["case.beta"][0], table.beta[0]) == (3.5, pytest.approx(1))


def test_a_folder_that_cannot_be_written_is_refused_at_the_start(study, write):
    with pytest.raises(InputError, match="Choose another folder"):
        relflow.run(study(), out=write("taken", ""))


def test_a_table_that_cannot_be_written_loses_no_results(study, tmp_path, caplog):
    (tmp_path / "out" / "results.csv").mkdir(parents=True)
    assert relflow.run(study(), out=tmp_path / "out").results == relflow.load(tmp_path / "out").results
    assert "cannot write" in caplog.text


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (Result(beta=3.1), "met"),
        (Result(beta=2.9), "not met"),
        (Result(pf=1.3e-3, interval=(1.2e-3, 1.4e-3)), "undecided"),  # β = 3 is pf = 1.35e-3
        (Result(beta=5).doubting("curved"), "undecided"),
        (Result.failure("no"), None),
    ],
)
def test_a_verdict_needs_a_result_that_can_be_trusted(result, expected):
    assert verdict(result, 3) == expected
