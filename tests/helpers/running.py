"""Runs models at chosen points, and watches real processes."""

import contextlib
import json
import os
import subprocess
import sys
import textwrap
import time

import numpy as np
import psutil

import relflow
from relflow._execution.evaluator import Evaluator
from relflow._execution.runner import Runner
from relflow._execution.tally import Tally

STANDARD = {"dist": "normal", "mean": 0, "std": 1}
#: Python starts in a hundredth of a second without its site packages.
PYTHON = [sys.executable, "-S"]


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), "utf-8")
    return path


def problem_of(folder, model, limit_state=None, names=("X",)):
    return relflow.Problem(dict.fromkeys(names, STANDARD), limit_state, model=model, folder=folder)


def solver_model(folder, script="print(2 - x)", **options):
    """A command whose script is given ``x``, and prints g."""
    write(folder / "solver.py", "import os, sys, time\nx = float(sys.argv[1])\n" + textwrap.dedent(script))
    outputs = {"response": {"file": "stdout"}}
    return {"type": "command", "command": [*PYTHON, "solver.py", "{{ X }}"], "outputs": outputs, **options}


def function_model(folder, source, **options):
    write(folder / "model.py", source)
    return {"type": "python", "function": "model.py:g", **options}


def meeting_model(folder, answer, **options):
    """A function whose runs wait until two processes have called it. Each is slow enough to be a commit of its own."""
    source = f"""
        import os, pathlib, time
        def g(X):
            here = pathlib.Path(__file__).parent
            (here / (str(os.getpid()) + ".pid")).touch()
            time.sleep(0.003)
            while len(list(here.glob("*.pid"))) < 2:
                time.sleep(0.01)
            return {answer}
    """
    return function_model(folder, source, **options)


def evaluate(problem, points, *, store=None, jobs=1, **how):
    """g at each point as a list, and the count of the calls."""
    tally, x = Tally(), np.array(points, float).reshape(len(points), len(problem.names))
    with Runner(folder=store, jobs=jobs, **how) as runner:
        return Evaluator(problem, runner, tally)(x)[:, 0].tolist(), tally


def write_study(folder, model, samples):
    study = {"variables": {"X": STANDARD}, "model": model, "steps": [{"method": "monte_carlo", "samples": samples}]}
    return write(folder / "study.yaml", json.dumps(study))


@contextlib.contextmanager
def started(*arguments, **how):
    """Python in a process group of its own, as under a terminal."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, *map(str, arguments)], start_new_session=True, **streams | how) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


def lines_of(path):
    return path.read_text("utf-8").splitlines() if os.path.exists(path) else []  # noqa: PTH110


def is_gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
