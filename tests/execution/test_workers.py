"""Parallel runs, crashes and interruptions, with real processes."""

import json
import math
import os
import signal
import sys
import threading

import numpy as np
import psutil
import pytest

import relflow
from relflow import ModelError
from relflow._execution.evaluator import Evaluator
from relflow._execution.guardian import RUN_FOLDER
from relflow._execution.runner import Runner
from relflow._execution.tally import Tally
from relflow._progress import Progress
from running import (
    evaluate,
    function_model,
    is_gone,
    lines_of,
    meeting_model,
    problem_of,
    solver_model,
    started,
    wait_until,
    write,
    write_study,
)

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")


def test_no_worker_is_idle_while_points_wait(tmp_path):
    # The first run ends only when all the others have, so they must pass it on the other worker.
    log = tmp_path / "log"
    script = f"""
        print(x, file=open({str(log)!r}, "a"), flush=True)
        while not x and len(open({str(log)!r}).readlines()) < 8:
            time.sleep(0.02)
        print(x)
    """
    problem = problem_of(tmp_path, solver_model(tmp_path, script, timeout=100))
    assert evaluate(problem, range(8), jobs=2)[0] == list(range(8))


def test_progress_counts_the_runs(tmp_path):
    class Noted(Progress):
        def show(self, level, label, done, total=None):
            shown.append((done, total))

    shown = []
    evaluate(problem_of(tmp_path, solver_model(tmp_path, "time.sleep(0.3); print(x)")), range(3), progress=Noted())
    assert sorted(set(shown)) == [(0, 3), (1, 3), (2, 3)]


def test_the_failure_that_is_reported_does_not_depend_on_the_jobs(tmp_path):
    problem = problem_of(tmp_path, solver_model(tmp_path, "time.sleep(0.4 * (x == 1)); sys.exit(int(x) or print(x))"))
    for jobs in (1, 4):
        with pytest.raises(ModelError, match=r"exit status 1\.\nIts inputs: X = 1\.0"):
            evaluate(problem, range(6), jobs=jobs, store=tmp_path / str(jobs))


def test_python_runs_are_shared_among_processes_that_end_with_the_study(tmp_path):
    pids, _ = evaluate(problem_of(tmp_path, meeting_model(tmp_path, "os.getpid()", timeout=200)), range(6), jobs=2)
    assert len(set(pids) - {os.getpid()}) == 2
    assert all(map(is_gone, pids))


@posix
def test_a_crash_of_the_process_is_blamed_on_its_own_point(tmp_path):
    source = "import os\ndef g(X): return os.abort() if X == 150 else os._exit(7) if X == 152 else X"
    values, tally = evaluate(problem_of(tmp_path, function_model(tmp_path, source, on_failure="fail")), range(300))
    assert values == [-math.inf if x in (150, 152) else x for x in range(300)]
    assert "SIGABRT; its process ended abruptly, with exit status 7" in tally.remarks()[0]


@posix
def test_a_python_run_that_hangs_is_ended_with_what_it_started(tmp_path):
    source = f"""
        import subprocess
        def g(X):
            child = subprocess.Popen(["sleep", "600"], start_new_session=True)
            print(child.pid, file=open({str(tmp_path / "pids")!r}, "w"), flush=True)
            child.wait()
    """
    with pytest.raises(ModelError, match="timeout of 3 s"):
        evaluate(problem_of(tmp_path, function_model(tmp_path, source, timeout=3)), [0])
    [pid] = lines_of(tmp_path / "pids")
    wait_until(lambda: is_gone(pid), 30)


def test_a_large_model_that_is_slow_to_load_is_loaded_once(tmp_path):
    # Left to itself, loky replaces a process that has grown by 300 MB a second after its first task.
    source = f"""
        import os, pathlib, time
        if os.getpid() != {os.getpid()}:
            pathlib.Path(__file__).with_name("loaded").touch(exist_ok=False)
            MESH = b"x" * 320_000_000
            time.sleep(1.1)
        def g(X): return X
    """
    assert evaluate(problem_of(tmp_path, function_model(tmp_path, source, timeout=200)), [1, 2])[0] == [1, 2]


def test_a_process_whose_memory_keeps_growing_is_replaced_between_runs(tmp_path, monkeypatch):
    monkeypatch.setattr("relflow._execution.lane._MOST_BYTES_LEAKED", 30e6)
    source = """
        import os, time
        leak = []
        def g(X):
            leak.append(b"x" * 20_000_000)
            time.sleep(0.003)
            return len(leak)
    """
    assert evaluate(problem_of(tmp_path, function_model(tmp_path, source, timeout=200)), range(5))[0] == [1, 2, 3, 1, 2]


def test_a_process_that_dies_while_idle_costs_no_run(tmp_path):
    problem = problem_of(tmp_path, function_model(tmp_path, "import os\ndef g(X): return os.getpid()", timeout=200))
    with Runner(jobs=1) as runner:
        g = Evaluator(problem, runner, Tally())
        first = int(g(np.zeros((1, 1))).item())
        psutil.Process(first).kill()
        wait_until(lambda: is_gone(first))
        assert int(g(np.ones((1, 1))).item()) != first


def test_a_function_that_cannot_be_sent_runs_here(caplog):
    lock = threading.Lock()
    assert evaluate(problem_of(".", None, lambda X: X + lock.locked()), [1, 2], jobs=2)[0] == [1, 2]
    assert "cannot be sent to a worker" in caplog.text


NOTEBOOK = """
    import multiprocessing, os
    import numpy as np, relflow, threadpoolctl
    import sections

    multiprocessing.set_start_method("spawn")
    sections.SHIFT = 3  # The file says 1. A worker must see what the notebook sees.
    here = os.getpid()

    class Beam:
        def margin(self, X):
            threads = max(each["num_threads"] for each in threadpoolctl.threadpool_info())
            return {"g": sections.SHIFT - np.sinh(X), "threads": threads, "away": os.getpid() != here}

    variables = {"X": {"dist": "normal", "mean": 0, "std": 1}}
    problem = relflow.Problem(variables, "g", model={"type": "python", "function": Beam().margin})
    print(*(relflow.solve(problem, "form", jobs=jobs, store=str(jobs)).beta for jobs in (1, 2)))
"""


def test_a_notebook_function_under_spawn_gives_the_same_digits_on_one_thread_for_any_jobs(tmp_path):
    write(tmp_path / "sections.py", "SHIFT = 1")
    cells = write(tmp_path / "cells", NOTEBOOK).read_text("utf-8")
    unlimited = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    with started("-c", cells, cwd=tmp_path, env=unlimited) as process:
        printed, errors = process.communicate(timeout=280)
    assert errors == ""
    alone, shared = map(float, printed.split())
    assert alone == shared == pytest.approx(math.asinh(3), rel=1e-3)
    for jobs in (1, 2):
        runs = relflow.stored_runs(tmp_path / str(jobs))
        assert (set(runs["threads"]), set(runs["away"])) == ({1}, {jobs - 1})


#: Each run is logged. While the file `hold` exists, those after the sixth start a child and wait for it.
HELD = """
    import os, subprocess, time
    def g(X, log={log!r}):
        with open(log + "/runs", "a") as runs:
            print(X, file=runs)
        if os.path.exists(log + "/hold") and len(open(log + "/runs").readlines()) > 6:
            child = subprocess.Popen(["sleep", "600"])
            print(child.pid, file=open(log + "/held", "a"), flush=True)
            child.wait()
        time.sleep(0.005)
        return 0.5 - X
"""


@posix
@pytest.mark.parametrize("kind", ["command", "python"])
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_study_leaves_no_process_and_repeats_only_the_runs_in_flight(tmp_path, kind, stop):
    source = HELD.format(log=str(tmp_path))
    model = (
        solver_model(tmp_path, source + "    print(g(x))") if kind == "command" else function_model(tmp_path, source)
    )
    study = write_study(tmp_path, model, 16)
    (tmp_path / "hold").touch()
    with started("-m", "relflow", "run", study, "--jobs", 2) as process:
        wait_until(lambda: len(lines_of(tmp_path / "held")) == 2)
        family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        os.killpg(process.pid, getattr(signal, stop))
        _, errors = process.communicate(timeout=200)
    if stop == "SIGINT":
        assert process.returncode == 130
        assert errors.splitlines()[-1].startswith("Interrupted")
        assert "Traceback" not in errors
    wait_until(lambda: all(map(is_gone, family)), 60)
    assert not list((tmp_path / "study.results").glob("*/run-*"))

    begun = len(lines_of(tmp_path / "runs"))
    (tmp_path / "hold").unlink()
    resumed = relflow.run(study, jobs=1).table.iloc[0]
    assert resumed.reused == begun - 2
    assert len(lines_of(tmp_path / "runs")) == 16 + 2
    assert resumed.pf == relflow.solve(problem_of(".", None, "0.5 - X"), "monte_carlo", samples=16).pf


KILLED_AT_THE_START = """
    import os, signal, sys
    import relflow
    from relflow._execution.children import Children
    def die(self, pid):
        print(pid, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    Children.add = die
    relflow.run(sys.argv[1], jobs=1)
"""


@posix
def test_a_solver_is_ended_even_if_relflow_is_killed_before_noting_its_pid(tmp_path):
    study = write_study(tmp_path, solver_model(tmp_path, "time.sleep(100)"), 2)
    with started("-c", "import time; time.sleep(100)", env=os.environ | {RUN_FOLDER: str(tmp_path)}) as another_run:
        with started(write(tmp_path / "script.py", KILLED_AT_THE_START), study) as process:
            solver, _ = process.communicate(timeout=200)
        assert process.returncode == -signal.SIGKILL
        wait_until(lambda: is_gone(solver) and not list((tmp_path / "study.results").glob("*/run-*")), 20)
        assert another_run.poll() is None


def test_stdout_carries_json_alone_and_the_table_says_what_was_reused(tmp_path, cli):
    study = write_study(
        tmp_path, function_model(tmp_path, "def g(X):\n    print('solving')\n    return X", retries=1), 9
    )
    done = cli("run", study, "--json")
    assert json.loads(done.stdout)["results"][0]["calls"] == 9
    assert done.stderr.count("solving") == 9
    assert "reused" in cli("run", study).stdout
