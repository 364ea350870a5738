"""The command model, on real processes."""

import math
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from scipy.stats import binomtest, norm

import relflow
from relflow import InputError, ModelError
from relflow_plugins.support.command_model.arguments import split
from running import PYTHON, evaluate, is_gone, lines_of, problem_of, solver_model, wait_until, write

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
FAILS_ABOVE_1 = "sys.exit(3) if x > 1 else print(x + 1)"


def test_twelve_variables_land_in_their_own_fields_under_an_awkward_path(tmp_path):
    folder, names = tmp_path / "Brücke 桥 (new) [2]", [f"X{n}" for n in range(1, 13)]
    write(folder / "my deck.j2", "".join(f"{{{{ {name} | nastran }}}}" for name in names))
    write(folder / "données/poids é.txt", "1")
    script = """
        deck, scale = open("entrée 1.txt").read(), float(open("données/poids é.txt").read())
        for n in range(12):
            print(f"Y{n + 1} =", scale * float(deck[8 * n : 8 * n + 8]))
    """
    write(folder / "my solver.py", script)
    model = {
        "type": "command",
        "command": f'"{sys.executable}" -S "my solver.py"',
        "templates": {"entrée 1.txt": "my deck.j2"},
        "files": ["données"],
        "outputs": {f"Y{n}": {"file": "stdout", "regex": rf"^Y{n} = (\S+)"} for n in range(1, 13)},
    }
    problem = problem_of(folder, model, "Y1", names)
    evaluate(problem, [[float(name[1:]) + 0.5 for name in problem.names]], store=folder / "résultats ?#%")
    [run] = relflow.stored_runs(folder / "résultats ?#%").to_dict("records")
    assert [(run[f"X{n}"], run[f"Y{n}"]) for n in range(1, 13)] == [(n + 0.5, n + 0.5) for n in range(1, 13)]


def test_each_run_has_a_fresh_folder_that_is_then_removed(tmp_path):
    model = solver_model(tmp_path, "print(x + os.path.exists('left')); open('left', 'w').close()")
    assert evaluate(problem_of(tmp_path, model), [1, 2, 3], store=tmp_path / "out")[0] == [1, 2, 3]
    assert os.listdir(tmp_path / "out") == ["runs.sqlite"]  # noqa: PTH208


def test_a_failed_run_keeps_its_folder_and_shows_its_inputs_and_its_log(tmp_path):
    script = "print('start\\n' * 500 + '*ERROR: negative thickness'); print('bye', file=sys.stderr); sys.exit(201)"
    with pytest.raises(ModelError) as caught:
        evaluate(problem_of(tmp_path, solver_model(tmp_path, script)), [-0.25], store=tmp_path / "out")
    message = str(caught.value)
    for part in ("exit status 201", "X = -0.25", "*ERROR: negative thickness", "bye", "on_failure"):
        assert part in message
    assert len(message.splitlines()) < 25
    kept = Path(re.search("folder is kept: (.*)", message)[1])
    assert kept.parent == tmp_path / "out" / "failed_runs"
    assert (kept / "solver.py").is_file()


def test_a_finished_run_that_cannot_be_read_keeps_its_folder_and_is_no_collapse(tmp_path):
    model = solver_model(tmp_path, "print('a;g\\n1;1.234')", on_failure="fail")
    model["outputs"]["response"]["field"] = "g"
    with pytest.raises(InputError, match=r"outputs\.response.*could mean.*folder is kept"):
        evaluate(problem_of(tmp_path, model), [0], store=tmp_path / "out")
    assert len(list((tmp_path / "out" / "failed_runs").iterdir())) == 1


@pytest.mark.parametrize(("on_failure", "value"), [("fail", -math.inf), ("skip", math.nan)])
@pytest.mark.parametrize("failure", ["sys.exit(1)", "print('*****')", "None"])
def test_on_failure_says_what_a_failed_run_means(tmp_path, on_failure, value, failure):
    model = solver_model(tmp_path, f"{failure} if x else print(5)", on_failure=on_failure)
    g, tally = evaluate(problem_of(tmp_path, model), [0, 1], store=tmp_path / "out")
    assert g == pytest.approx([5, value], nan_ok=True)
    assert "1 of 2 model runs failed" in tally.remarks()[0]


@posix
@pytest.mark.parametrize("end", ["os.kill(os.getpid(), 9)", "sys.exit(137)"], ids=["itself", "within a script"])
def test_a_run_killed_from_outside_is_no_collapse_and_is_tried_again_next_time(tmp_path, end):
    problem = problem_of(tmp_path, solver_model(tmp_path, end, on_failure="fail"))
    for _ in range(2):
        [g], tally = evaluate(problem, [0], store=tmp_path / "out")
        assert math.isnan(g)
        assert tally.reused == 0
        assert "unknown. Why: it was ended by the signal SIGKILL" in tally.remarks()[0]


@pytest.mark.parametrize("script", ["sys.exit(1)", "print(1)"], ids=["failed", "perhaps cut short"])
def test_a_run_on_a_full_disk_is_neither_a_collapse_nor_an_answer(tmp_path, monkeypatch, script):
    monkeypatch.setattr("relflow._execution.workspace._LEAST_FREE_BYTES", math.inf)
    with pytest.raises(InputError, match="is full"):
        evaluate(problem_of(tmp_path, solver_model(tmp_path, script, on_failure="fail")), [0], store=tmp_path / "out")
    assert relflow.stored_runs(tmp_path / "out").empty


def test_skip_widens_the_interval_to_cover_both_outcomes_of_the_lost_runs(tmp_path):
    problem = problem_of(tmp_path, solver_model(tmp_path, FAILS_ABOVE_1, on_failure="skip"))
    result = relflow.solve(problem, "monte_carlo", samples=50, store=tmp_path / "out")
    x = relflow.stored_runs(tmp_path / "out")["X"]
    failed, lost = int((x <= -1).sum()), int((x > 1).sum())
    assert failed
    assert lost
    widest = binomtest(failed, 50).proportion_ci().low, binomtest(failed + lost, 50).proportion_ci().high
    assert result.interval == pytest.approx(widest)
    assert any(f"{lost} of 50 model runs failed" in warning for warning in result.warnings)


def test_a_model_whose_every_run_fails_is_not_trusted(tmp_path):
    problem = problem_of(tmp_path, solver_model(tmp_path, "print('a slip')", on_failure="fail"))
    result = relflow.solve(problem, "monte_carlo", samples=5, store=tmp_path / "out")
    assert result.status == "doubtful"
    assert any("Every model run failed" in warning for warning in result.warnings)


@pytest.mark.parametrize(("retries", "value"), [(1, math.nan), (2, 7)])
def test_retries(tmp_path, retries, value):
    log = tmp_path / "log"
    script = f"print(file=open({str(log)!r}, 'a'), flush=True); print(7 if len(open({str(log)!r}).read()) > 2 else '')"
    model = solver_model(tmp_path, script, retries=retries, on_failure="skip")
    assert evaluate(problem_of(tmp_path, model), [0], store=tmp_path / "out")[0] == pytest.approx([value], nan_ok=True)
    assert len(lines_of(log)) == retries + 1


@posix
def test_a_timeout_ends_the_whole_tree(tmp_path, needs):
    needs("setsid")
    # One child stays in the group, one leaves it, and one is orphaned. None heeds a polite signal.
    pids = tmp_path / "pids"
    script = f"trap '' TERM; sleep 600 & echo $! >> '{pids}'; setsid sleep 600 & echo $! >> '{pids}'"
    script += f"; (sleep 600 & echo $! >> '{pids}'); wait"
    model = solver_model(tmp_path, timeout=3) | {"command": ["sh", "-c", script, "{{ X }}"]}
    with pytest.raises(ModelError, match="stopped at the timeout of 3 s"):
        evaluate(problem_of(tmp_path, model), [0], store=tmp_path / "out")
    assert len(lines_of(pids)) == 3
    wait_until(lambda: all(map(is_gone, lines_of(pids))), 30)


@pytest.mark.parametrize(("chosen", "threads"), [(None, 1), ("3", 3)])
def test_a_solver_gets_one_thread_unless_the_user_chose(tmp_path, monkeypatch, chosen, threads):
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", chosen) if chosen else monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    model = solver_model(tmp_path, "print(os.environ['MKL_NUM_THREADS' if x else 'OMP_NUM_THREADS'])")
    assert evaluate(problem_of(tmp_path, model), [0, 1])[0] == [threads, threads]


@pytest.mark.parametrize(
    ("written", "printed", "options", "tolerance"),
    [
        ("{{ X }}", "f'{y:.6E}'", {}, 1e-4),
        ("{{ X }}", "f'{y:.3f}'", {}, 1e-3),
        ("{{ X | field(6) }}", "y", {}, 1e-3),
        ("{{ X }}", "y + 4e-4 * math.sin(1e9 * y)", {"precision": 5}, 1e-3),
    ],
    ids=["seven digits", "three decimals", "rounded input", "hidden noise"],
)
def test_gradients_survive_rounding(tmp_path, written, printed, options, tolerance):
    script = f"import math; y = 10 * math.exp((3 * x + 4 * float(sys.argv[2])) / 25); print({printed})"
    model = solver_model(tmp_path, script, **options)
    model["command"][-1:] = [written, written.replace("X", "Y")]
    result = relflow.solve(problem_of(tmp_path, model, "20 - response", "XY"), "form")
    assert result.status == "ok"
    assert result.beta == pytest.approx(5 * math.log(2), rel=tolerance)
    assert result.pf == pytest.approx(norm.sf(result.beta))
    assert result.details["importance"]["X"] == pytest.approx(0.36, abs=0.02)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ccx -i beam", ["ccx", "-i", "beam"]),
        (r'"C:\Program Files\s.exe" in\a', [r"C:\Program Files\s.exe", r"in\a"]),
        ("s --load={{ P | field(8) }} 'a > b'", ["s", "--load={{ P | field(8) }}", "a > b"]),
    ],
)
def test_a_line_is_split_into_words(line, words):
    assert split(line) == words


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"command": "ccx beam {{ X }} > log"}, "no shell runs the command"),
        ({"command": "ccx 'beam"}, "not closed"),
        ({"command": ""}, "name the program"),
        ({"command": "no-such-solver {{ X }}"}, "cannot find the program 'no-such-solver'"),
        ({"command": [*PYTHON, "solver.py", "{{ x }}"]}, "Did you mean 'X'"),
        ({"templates": {"deck": "absent.j2"}}, "cannot read"),
        ({"templates": {"../deck": "solver.py"}}, "inside the run's folder"),
        ({"files": ["absent.inp"]}, "there is no file"),
        ({"depends_on": "absent/*.csv"}, "there is no file"),
        ({"outputs": {"response": {"file": "../shared.dat"}}}, "inside the run's folder"),
        ({"outputs": {"response": {"file": "solver.py"}}}, "given its old numbers"),
        ({"outputs": {"tip": {"file": "stdout"}}}, "add a limit_state"),
        ({"outputs": {"tip deflection": {"file": "stdout"}}}, "one word"),
        ({"timeout": 0}, "timeout"),
    ],
)
def test_bad_input_stops_the_study_whatever_on_failure_says(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        evaluate(problem_of(tmp_path, solver_model(tmp_path, on_failure="fail") | change), [0])


@posix
def test_a_script_that_cannot_be_started_says_why(tmp_path):
    write(tmp_path / "run.sh", "#!/bin/sh\necho $1\n")
    problem = problem_of(tmp_path, solver_model(tmp_path) | {"command": "./run.sh {{ X }}"})
    with pytest.raises(InputError, match="Check that it is executable"):
        evaluate(problem, [4])
    (tmp_path / "run.sh").chmod(0o755)
    assert evaluate(problem, [4])[0] == [4]


@posix
def test_a_program_beside_the_study_starts_while_other_runs_are_copying_it(tmp_path):
    shutil.copy(shutil.which("cat"), tmp_path / "solver")
    with (tmp_path / "solver").open("ab") as program:
        program.write(bytes(2**21))  # A slower copy widens the race.
    write(tmp_path / "deck.j2", "{{ X }}")
    model = {"type": "command", "command": "./solver deck", "templates": {"deck": "deck.j2"}}
    problem = relflow.Problem(
        {"X": norm()}, "1 - y", model=model | {"outputs": {"y": {"file": "stdout"}}}, folder=tmp_path
    )
    assert relflow.solve(problem, "monte_carlo", samples=400, jobs=8).calls == 400
