import json
import logging
import math
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import relflow
from relflow import InputError
from relflow._study import dispatch

THROUGH_MODEL = {"limit_state: R - S - P": "model: {type: python, function: 'model.py:g', vectorized: true}"}
THROUGH_SCALAR_MODEL = {"limit_state: R - S - P": "model: {type: python, function: 'model.py:g'}"}


def betas(path, **how):
    return [result.beta for result in relflow.run(path, **how).results]


def test_a_grid_runs_every_combination_in_order(study):
    table = relflow.run(study("sweep:\n  P: [1, 3.5]\n  R.mean: {from: 10, to: 15, count: 3}")).table
    assert table[["P", "R.mean"]].to_numpy().tolist() == [[p, mean] for p in (1, 3.5) for mean in (10, 12.5, 15)]
    assert table.beta.tolist() == pytest.approx([2, 3, 4, 1, 2, 3])


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ({"from": -0.1, "to": 0.3, "count": 5}, [-0.1, 0, 0.1, 0.2, 0.3]),
        ({"from": 0.01, "to": 1, "count": 3, "spacing": "log"}, [0.01, 0.1, 1]),
        (np.arange(2), [0, 1]),
    ],
)
def test_the_values_of_an_axis(axis, values):
    spec = {"variables": {"X": {"dist": "normal", "mean": "P", "std": 1}}, "parameters": {"P": 0}, "limit_state": "X"}
    found = relflow.run(spec | {"steps": "form", "sweep": {"P": axis}})
    assert [result.case["P"] for result in found.results] == values
    assert found.table.beta.tolist() == pytest.approx(values, abs=1e-6)


def test_a_step_option_is_swept(study):
    path = study("  - {method: monte_carlo, name: mc}\nsweep: {mc.samples: [1e3, 2000]}")
    assert [result.calls for result in relflow.run(path).results if result.step == "mc"] == [1000, 2000]


def test_cases_from_a_table_or_a_list(study, write):
    write("cases.csv", "Variants\n\nCase;p (kN);R.CoV (%);Notes\n01;1;20;as built\nworn;3,5;0;\n")
    from_table = relflow.run(study("sweep: cases.csv"))
    from_list = relflow.run(study("sweep: [{case: new, P: 1, R.cov: 0.2}, {case: worn, P: 3.5, R.cov: 0}]"))
    assert from_table.results[1].case == {"Case": "worn", "P": 3.5, "R.cov": 0}
    assert from_table.table.Case.tolist() == ["01", "worn"]
    assert from_table.table.beta.tolist() == from_list.table.beta.tolist() == pytest.approx([2, 2.5 / 1.5])


@pytest.mark.parametrize(
    ("sweep", "complaint"),
    [
        ("{p: [1]}", "line 10: sweep.p: .*Did you mean 'P'"),
        ("{R: [1]}", "such as R.mean"),
        ("{form: [1]}", "is a step"),
        ("{P: 1}", "expected a list"),
        ("{P: []}", "expected a list"),
        ("{P: {from: 1, to: 2}}", "'count' is required"),
        ("{R.meen: [1]}", "Did you mean 'mean'"),
        ("{form.strats: [1]}", "Did you mean 'starts'"),
        ("\n  P: [1]\n  R.std: [1, -1]", "line 12: sweep.R.std: in the case P = 1, R.std = -1: .*negative"),
        ("{P: &many {from: 1, to: 2, count: 1000}, R.mean: *many}", "100,000 cases, but this one has 1,000,000"),
        ("[{P: 1}, {R.mean: 1}]", "same keys"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_case_runs(study, tmp_path, sweep, complaint):
    with pytest.raises(InputError, match=complaint):
        relflow.run(study(f"sweep: {sweep}"))
    assert not (tmp_path / "study.results").exists()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("P,Q\n1,2", "cell B1: .*unknown parameter"),
        ("P,R.std\n1,1\n1,-1", "cell B3: in the case"),
        ("P,R.std\n1,1\n,1", "cell A3: .*empty"),
        ("1;2\n3;4", "needs a header"),
    ],
)
def test_a_bad_case_has_its_cell(study, write, text, complaint):
    write("cases.csv", text)
    with pytest.raises(InputError, match=f"cases.csv.*{complaint}"):
        relflow.run(study("sweep: cases.csv"))


def test_set_changes_a_value_and_pins_a_swept_one(study):
    found = relflow.run(study("sweep: {P: [1, 2, 3], R.mean: [10, 15]}"), set={"P": 3.5, "target_beta": 2})
    assert found.table.beta.tolist() == pytest.approx([1, 3])
    assert found.table.target.tolist() == ["not met", "met"]


SPARE = {"  P: 1\n": "  P: 1\n  Q: 0.5\n"}


@pytest.mark.parametrize(
    ("more", "changes", "key"),
    [
        ("sweep: {P: [1, 2], Q: [1, 2]}", {}, "Q"),
        ("sweep: [{case: Q1, Q: 1}]\ndefine: {spare: 2 * Q}", {}, "Q"),
        ("sweep: {Q: [1]}", {"mean: 4": "mean: 4 * Q", "R - S - P": "R - P"}, "Q"),
        ("sweep: {S.mean: [1]}", {"R - S - P": "R - P"}, "S.mean"),
        ("sweep: {R.std: [1], R.cov: [0.2]}", {}, "R.std"),
    ],
)
def test_a_key_that_changes_nothing_draws_a_warning(study, command, more, changes, key):
    path = study(more, SPARE | changes)
    assert f"{key} changes nothing" in command("check", path).stdout
    for _ in ("run", "resumed"):
        for result in relflow.run(path).results:
            assert (result.status, [text.partition(":")[0] for text in result.warnings]) == (
                "ok",
                [f"{key} changes nothing"],
            )


def test_a_value_that_is_set_and_that_the_model_does_not_take_draws_a_warning(study, write):
    write("model.py", "def g(R, S, P): return R - S - P")
    [result] = relflow.run(study("", SPARE | THROUGH_MODEL), set={"P": 2, "Q": 2, "seed": 1}).results
    assert result.warnings == ("Q changes nothing: no limit state, model or step uses Q.",)


@pytest.mark.parametrize(
    ("more", "changes"),
    [
        ("", {"mean: 4": "mean: 4 + Q²"}),
        ("define: {a: Q, b: a}", {"- P": "- b"}),
        ("correlation: [[R, S, Q]]", {}),
        ("correlation: rho.csv", {}),
        ("membership: {failed: -Q, safe: 1}", {}),
        ("", {"Q: [0.25]": "Q: [0.25], S.mean: [Q]"}),
        ("", {"- method: form": "- {method: design, solve_for: Q, target_beta: 3}"}),
        ("", THROUGH_MODEL),
    ],
)
def test_a_parameter_that_is_used_in_a_roundabout_way_draws_none(study, write, command, more, changes):
    write("rho.csv", "a,b,rho\nR,S,Q")
    write("model.py", "def g(R, S, Q): return R - S - Q")
    done = command("check", study(f"sweep: {{Q: [0.25]}}\n{more}", SPARE | changes))
    assert (done.exit_code, "changes nothing" in done.stdout) == (0, False)


def test_common_random_numbers_make_a_curve_smooth(study):
    path = study("sweep: {P: {from: 4, to: 4.1, count: 12}}", {"form": "monte_carlo\n    samples: 2000"})
    rises = np.diff(relflow.run(path).table.pf)  # each is a seventh of the noise of independent samples
    assert rises.min() >= 0
    assert rises.sum() > 0


@pytest.mark.parametrize("changes", [THROUGH_MODEL, THROUGH_SCALAR_MODEL])
def test_one_failed_case_does_not_stop_the_rest(study, write, changes):
    write("model.py", "import numpy\ndef g(R, S, P):\n    assert numpy.all(P != 2), 'no mesh'\n    return R - S - P")
    results = relflow.run(study("sweep: {P: [2, 1, 3.5]}", changes), jobs=2).results
    assert [result.beta for result in results] == [None, pytest.approx(2), pytest.approx(1)]
    assert "no mesh" in results[0].warnings[0]


def test_a_fault_of_one_case_alone_fails_that_case(study, plugin):
    plugin("if task.problem.constants['P'] == 1: raise relflow.InputError('not 1.')\nreturn relflow.Result(beta=3)")
    assert betas(study("sweep: {P: [1, 2]}\nplugins: [plugin.py]", {"form": "mine"})) == [None, 3]


def test_cases_on_processes_give_the_same_results(study, write, monkeypatch, tmp_path):
    model = "import os\ndef g(R, S, P):\n    open(f'{__file__}.{os.getpid()}', 'w').close()\n    return R - S - P"
    write("model.py", model)
    path = study("  - {method: monte_carlo, samples: 500}\nsweep: {P: {from: 2, to: 5, count: 9}}", THROUGH_MODEL)
    alone = relflow.run(path, jobs=2, seed=7)
    assert len(list(tmp_path.glob("model.py.*"))) == 1, "so little work does not pay for processes"
    monkeypatch.setattr(dispatch, "_START_SECONDS", 0)
    assert relflow.run(path, jobs=2, seed=7).results == alone.results
    assert len(list(tmp_path.glob("model.py.*"))) > 1


def test_cases_with_a_costly_model_share_the_store_whatever_the_jobs(study, write, tmp_path):
    write("model.py", "def g(R, S):\n    with open(__file__ + '.log', 'a') as log: log.write('.')\n    return R - S")
    changes = {"limit_state: R - S": "model: {type: python, function: 'model.py:g'}\nlimit_state: response"}
    path = study("sweep: {P: [3, 4, 5]}", changes | {"form": "monte_carlo\n    samples: 50"})
    one, two = (relflow.run(path, jobs=jobs, out=tmp_path / str(jobs)).table for jobs in (1, 2))
    assert one.drop(columns="reused").equals(two.drop(columns="reused"))
    assert (one.calls.tolist(), len((tmp_path / "model.py.log").read_text())) == ([50] * 3, 2 * 50)


class TestResuming:
    @pytest.fixture
    def resumed(self, caplog):
        def count(path, **how):
            caplog.clear()
            with caplog.at_level(logging.INFO, "relflow"):
                found = relflow.run(path, **how)
            return next((record.args[0] for record in caplog.records if "cases" in record.msg), 0), found

        return count

    def test_a_longer_sweep_runs_only_its_new_cases(self, study, resumed):
        first = relflow.run(study("sweep: {P: [1, 2]}"))
        count, second = resumed(study("sweep: {P: [3.5, 1, 2]}", {"Tie": "Renamed"}))
        assert (count, second.results[1:], second.results[0].beta) == (2, first.results, pytest.approx(1))

    @pytest.mark.parametrize("how", [{"fresh": True}, {"seed": 1}, {"set": {"S.mean": 5}}])
    def test_other_options_start_afresh(self, study, resumed, how):
        relflow.run(path := study("sweep: {P: [1, 2]}"))
        assert resumed(path, **how)[0] == 0

    def test_an_edited_study_starts_afresh(self, study):
        relflow.run(study("sweep: {P: [1]}"))
        assert betas(study("sweep: {P: [1]}", {"mean: 10": "mean: 15"})) == [pytest.approx(4)]

    def test_an_edited_table_starts_afresh(self, study, write):
        for rho in (0.1, 0.5):
            write("rho.csv", f"a,b,rho\nR,S,{rho}")
            assert betas(study("sweep: {P: [1]}\ncorrelation: rho.csv")) == [
                pytest.approx(5 / math.sqrt(6.25 - 6 * rho))
            ]

    @pytest.mark.parametrize("changes", [THROUGH_MODEL, THROUGH_SCALAR_MODEL])
    def test_an_edited_model_starts_afresh(self, study, write, changes):
        for extra, beta in ((0, 2), (5, 4)):
            write("model.py", f"def g(R, S, P): return R - S - P + {extra}")
            assert betas(study("sweep: {P: [1]}", changes), jobs=1) == [pytest.approx(beta)]

    def test_an_interrupted_study_resumes_unless_its_plugin_changed(self, study, plugin, resumed, write, tmp_path):
        body = "if task.problem.constants['P'] == 3 and STOP.exists(): raise KeyboardInterrupt\n"
        body += "return relflow.Result(beta={})"
        more = "import pathlib\nSTOP = pathlib.Path(__file__).with_name('stop')"
        path = study("sweep: {P: [1, 2, 3]}\nplugins: [plugin.py]", {"form": "mine"})
        for beta_after, expected in ((1, 2), (2, 0)):
            plugin(body.format(1), more)
            stop = write("stop", "")
            with pytest.raises(KeyboardInterrupt):
                relflow.run(path)
            partial = relflow.load(tmp_path / "study.results")
            assert (len(partial.results), partial.study["complete"]) == (2, False)
            stop.unlink()
            plugin(body.format(beta_after), more)
            count, found = resumed(path)
            assert (count, found.table.beta.tolist()) == (expected, [beta_after] * 3)

    def test_a_damaged_line_is_run_again(self, study, resumed, tmp_path):
        first = relflow.run(path := study("sweep: {P: [1, 2, 3]}"))
        (journal,) = (tmp_path / "study.results" / "cases").iterdir()
        journal.write_bytes(journal.read_bytes().replace(b'"pf": 0.0', b'"pf": 0.9', 1)[:-40])
        count, second = resumed(path)
        assert (count, second.results) == (1, first.results)
        assert resumed(path)[0] == 3

    @pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
    @pytest.mark.parametrize(("stop", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
    def test_after_a_signal(self, study, write, cli, tmp_path, stop, status):
        hang = "    if numpy.all(P == 3) and os.path.exists('hang'):\n        os.remove('hang'); time.sleep(100)\n"
        write("model.py", f"import os, time, numpy\ndef g(R, S, P):\n{hang}    return R - S - P")
        path, flag = study("sweep: {P: [1, 2, 3]}", THROUGH_MODEL), write("hang", "")
        with subprocess.Popen([sys.executable, "-m", "relflow", "run", path, "--jobs", "1"], cwd=tmp_path) as first:
            while flag.exists() and first.poll() is None:
                time.sleep(0.05)
            first.send_signal(getattr(signal, stop))
        again = cli("run", path, "--json")
        assert (first.returncode, again.returncode) == (status, 0)
        assert "2 of 3 cases were finished by an earlier run" in again.stderr
        assert [result["beta"] for result in json.loads(again.stdout)["results"]] == pytest.approx([2, 1.6, 1.2])


def test_a_row_of_totals_is_no_case(study, write):
    write("cases.csv", "case,P\nmean,1\nhigh,2\nTotal,3\n")
    with pytest.raises(InputError, match=r"cell A4: .*sum up"):
        relflow.run(study("sweep: cases.csv"))


@pytest.mark.parametrize(
    ("sweep", "arguments"), [("sweep: {R.std: [10 %]}", []), ("sweep: cases.csv", []), ("", ["--set", "R.std=10%"])]
)
def test_a_std_in_per_cent_is_not_read_as_a_small_one(command, study, write, sweep, arguments):
    write("cases.csv", "R.std (%)\n10\n")
    done = command("check", study(sweep), *arguments)
    assert (done.exit_code, "as cov" in done.stderr) == (2, True)
