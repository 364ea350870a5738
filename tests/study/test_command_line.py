import json
import os
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pytest

import relflow
from relflow._cli import progress
from relflow._study.source import read_source

WORKFLOWS = Path(__file__).parents[2] / "workflows"
WITH_PLUGIN = "  - method: mine\n  - method: form\nplugins: [plugin.py]"


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "relflow", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_no_scientific_library():
    modules = imported_by("--help")
    assert "typer" in modules
    assert not modules & {"numpy", "scipy", "pandas", "pydantic"}


def test_form_imports_nothing_heavy(study):
    modules = imported_by("run", study())
    assert "numpy" in modules
    assert not modules & {"scipy.stats", "sklearn", "pandas", "matplotlib", "joblib", "openpyxl"}


def test_version(command):
    assert command("--version").stdout == f"relflow {relflow.__version__}\n"


def test_run_shows_the_answer_and_what_lies_behind_it(command, study, plugin):
    plugin("return relflow.Result(pf=0.5, details={'summary': 'Tossed a coin.'}).doubting('Try harder.')")
    done = command("run", study(WITH_PLUGIN))
    assert done.exit_code == 0
    # The design point is R = 10 − 2·2·0.8, and R's importance 0.8².
    for expected in ("Tie", "2.275e-02 2.0000", "R 6.8 64.0 %", "doubtful", "Tossed a coin.", "! Try harder."):
        assert expected in " ".join(done.stdout.split())


def test_set_and_seed(command, study):
    done = command("run", study(), "--json", "--set", "R.mean=12,5", "--set", "S.cov = 37.5 %", "--seed", 3)
    document = json.loads(done.stdout)
    assert (document["results"][0]["beta"], document["study"]["seed"]) == (pytest.approx(3), 3)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--set", "P"], "a name and a value"),
        (["--set", "Q=1"], "--set Q = 1: unknown parameter"),
        (["--set", "R.std=-1"], "negative"),
        (["--set", "P=1,234"], "could mean"),
        (["--jobs", "0"], "--jobs"),
    ],
)
def test_bad_arguments_exit_with_2(command, study, arguments, complaint):
    done = command("run", study(), "--json", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert complaint in done.stderr


def test_a_traceback_is_shown_only_on_request(command):
    assert "Traceback" not in command("run", "absent.yaml").stderr
    for arguments in (["run", "absent.yaml", "--debug"], ["--debug", "check", "absent.yaml"]):
        done = command(*arguments)
        assert (done.exit_code, "Traceback" in done.stderr) == (2, True)


def test_a_plugin_that_breaks_fails_only_its_step(command, study, plugin):
    plugin("return 1 / 0")
    done = command("run", path := study(WITH_PLUGIN), "--json")
    assert [result["status"] for result in json.loads(done.stdout)["results"]] == ["ok", "failed", "ok"]
    assert (done.exit_code, "ZeroDivisionError" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert "return 1 / 0" in command("run", path, "--debug").stderr
    with pytest.warns(RuntimeWarning, match="return 1 / 0"):
        assert relflow.run(path).results[1].status == "failed"
    with pytest.raises(ZeroDivisionError):
        relflow.run(path, debug=True)


NOISY = """
    import atexit, ctypes, os, subprocess, sys
    print("on import")
    atexit.register(print, "at exit")
    subprocess.run([sys.executable, "-S", "-c", "print('from a child')"])

    def g(R, S, P):
        os.write(1, b"to the descriptor")
        print("past the redirection", file=sys.__stdout__)
        (ctypes.cdll.msvcrt if os.name == "nt" else ctypes.CDLL(None)).puts(b"from C")
        return R - S - P
"""


def test_with_json_stdout_is_results_json_alone(cli, study, write, tmp_path):
    write("model.py", NOISY)
    path = study(changes={"limit_state: R - S - P": "model: {type: python, function: 'model.py:g'}"})
    done = cli("run", path, "--json", "--jobs", 2)
    assert done.stdout == (tmp_path / "study.results" / "results.json").read_text()
    assert all(noise in done.stderr for noise in ("on import", "at exit", "from a child", "descriptor", "from C"))


def test_user_text_is_neither_markup_nor_an_escape(command, study):
    done = command("run", study(changes={"Tie": r'"[red]x[/bold] :smile: \e]0;y\a \x9b2J"'}))
    assert done.stdout.splitlines()[0] == r"[red]x[/bold] :smile: \x1b]0;y\x07 \x9b2J"


def test_a_narrow_ascii_console_shows_every_figure_whole(cli, study):
    path = study("  - {method: monte_carlo, samples: 1e4}", {"Tie": "Träger 拉杆", "R": "σ_y"})
    done = cli("run", path, env=os.environ | {"COLUMNS": "30", "PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert all(text in done.stdout for text in ("Trager", "sigma_y", "pf 2.275e-02", "beta 2.0000", "10,000"))
    assert max(len(line) for line in done.stdout.splitlines()[:-1]) <= 30


def test_a_long_sweep_is_summed_up(command, study):
    done = command("run", study("    max_calls: 1\nsweep: {P: {from: 1, to: 2, count: 100}}"))
    assert (done.exit_code, len(done.stdout.splitlines()) < 60) == (1, True)
    assert "(0 ok, 0 doubtful, 100 failed)" in done.stdout
    assert "at P = 1 and 99 more" in done.stdout


def test_cases_that_list_their_keys_in_another_order_keep_their_columns(command, study):
    done = command("run", study("sweep: [{P: 1, R.mean: 10}, {R.mean: 15, P: 3.5}]"))
    assert "3.5 15 form ok 1.350e-03 3.0000" in " ".join(done.stdout.split())


def test_time_remaining_follows_from_the_pace_since_resuming():
    first = progress.Reading("cases", 50, 100, at=1000)
    assert (
        progress.Reading("cases", 60, 100, 1600, first).describe(1660) == "cases: 60 of 100 (60 %), about 39 min left"
    )


def test_progress_goes_to_stderr(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LOG_SECONDS", (0.01, 0.01))
    with progress.Display() as display:
        display.show("runs", "runs", 1, 8)
        deadline = time.monotonic() + 60
        while "runs: 1 of 8" not in (shown := capsys.readouterr()).err:
            assert not shown.out and time.monotonic() < deadline
            time.sleep(0.01)


class TestCheck:
    def test_it_shows_means_and_fractiles(self, command, study, tmp_path):
        done = command(
            "check",
            study(
                "sweep: {P: [1, 2]}",
                {"mean: 4, std: 1.5": "loc: 8.9, scale: 1.56", "S: {dist: normal": "S: {dist: gumbel"},
            ),
        )
        assert "R normal 10 2 3.82 6.71 10 13.29 16.18 S gumbel 9.80046" in " ".join(done.stdout.split())
        assert (done.exit_code, "2 cases over P" in done.stdout) == (0, True)
        assert not (tmp_path / "study.results").exists()

    @pytest.mark.parametrize(
        ("more", "status", "words"),
        [
            ("correlation: [[R, S, 0.5]]", 0, "Left to the study's own plugins, which check does not run: mine"),
            ("sweep: {mine.option: [1, 2]}", 0, "2 cases"),
            ("correlation: [[R, S, -1.5]]", 2, "line 14"),
            ("sweep: {R.dist: [mine]}", 0, "Not checked: the problem"),
            ("sweep: {form.method: [mien]}", 2, "unknown method 'mien'"),
        ],
    )
    def test_it_runs_none_of_the_studys_code(self, command, study, write, plugin, tmp_path, more, status, words):
        trap = "open(__file__ + '.ran', 'w').close()\n"
        plugin("pass", trap)
        write("model.py", trap + "def g(R, S): return R - S")
        model = {"limit_state: R - S - P": "model: {type: python, function: 'model.py:g'}"}
        done = command("check", study(f"{WITH_PLUGIN}\ntarget_beta: 3\n{more}", model))
        assert (done.exit_code, list(tmp_path.glob("*.ran"))) == (status, [])
        assert words in done.output

    def test_it_misses_no_model_file(self, command, study):
        done = command("check", study(changes={"limit_state: R - S - P": "model: {type: python, function: 'no.py:g'}"}))
        assert (done.exit_code, "line 7" in done.stderr) == (2, True)


def test_list(command):
    form = next(
        plugin for plugin in json.loads(command("list", "--json").stdout)["solvers"] if plugin["name"] == "form"
    )
    assert form["origin"].startswith("relflow-reliability")
    assert form["options"]["starts"]["description"] in " ".join(command("list", "form").stdout.split())
    assert all(name in command("list").stdout for name in ("lognormal", "nataf", "monte_carlo", "kriging", "python"))
    assert "Did you mean 'form'" in command("list", "from").stderr


# The cantilevers' deflection is lognormal, so their β is a ratio of logarithms. The beam's is by constrained search.
@pytest.mark.parametrize(("kind", "beta"), [("formula", 4.6243), ("python", 3.1161), ("command", 3.1161)])
def test_a_starter_runs_as_it_is_written(command, kind, beta):
    assert command("init", kind, "new study").exit_code == 0
    assert command("check", "new study/study.yaml").exit_code == 0
    results = relflow.run("new study/study.yaml", jobs=1).results
    assert {result.status for result in results} == {"ok"}
    assert results[0].beta == pytest.approx(beta, abs=1e-3)


def test_init_overwrites_nothing(command, write):
    mine = write("model.py", "mine")
    assert (command("init", "python").exit_code, mine.read_text(), len(list(mine.parent.iterdir()))) == (2, "mine", 1)


def test_the_schema_takes_every_workflow_and_no_misspelling(command, study):
    schema = json.loads(command("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in [study(), *WORKFLOWS.glob("*/study.yaml")]:
        data = read_source(path).data
        if not data.get("plugins"):
            validator.validate(data)
    for changes in ({"title": "titel"}, {"mean: 4": "meen: 4"}, {"form": "from"}, {"form": "form\n    samples: 1"}):
        assert not validator.is_valid(read_source(study(changes=changes)).data)


@pytest.mark.parametrize("action", ["check", "run"])
@pytest.mark.parametrize(
    ("step", "complaint"),
    [
        ("{method: form, transform: nataf}", "steps[2].transform: S is conditional on R"),
        ("{method: form, transform: {type: rosenblatt, order: [SS]}}", "steps[2].transform.order[1]: unknown variable"),
        (
            "{method: design, solve_for: P, target_beta: 3, using: {method: form, transform: orthogonal}}",
            "steps[2].using.transform: S is conditional on R",
        ),
    ],
)
def test_an_unsuitable_transform_is_bad_input(command, study, action, step, complaint):
    done = command(action, study(f"  - {step}", {"mean: 4": "mean: R / 2"}))
    assert done.exit_code == 2
    assert f"line 10: {complaint}" in done.stderr


def test_on_a_narrow_console_each_case_becomes_a_heading(command, study):
    path = study("sweep: [{case: the tie as it was built, P: 1}, {case: the tie with more load, P: 3.5}]")
    lines = command("run", path, env={"COLUMNS": "50"}).stdout.splitlines()
    below = lines[lines.index("the tie with more load, P = 3.5") + 1]
    assert below.split()[:4] == ["form", "ok", "1.587e-01", "1.0000"]
