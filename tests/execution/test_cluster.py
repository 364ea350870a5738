"""A real Dask scheduler and two workers on loopback. Each worker has a folder of its own."""

import contextlib
import importlib.util
import json
import math
import os
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import relflow
from relflow import InputError, ModelError
from relflow._execution.job import Job, Parcel
from relflow._progress import Progress
from running import PYTHON, evaluate, function_model, is_gone, lines_of, problem_of, solver_model, wait_until, write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        found = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "head", "--port", "0", "--scheduler-file", found)
        wait_until(lambda: lines_of(found)[-1:] == ["}"])
        self.address = json.loads(found.read_text())["address"]
        # One as `dask worker` starts it, under a nanny, and one that stays dead when it is killed.
        self.workers = {
            name: self._start("worker", name, self.address, "--nthreads", "1", nanny)
            for name, nanny in {"north": "--nanny", "south": "--no-nanny"}.items()
        }
        wait_until(lambda: all("Registered to" in (folder / name / "log").read_text() for name in self.workers))

    def leftovers(self, name):
        return list((self._folder / name).glob("relflow-[fw]*"))

    def _start(self, role, name, *arguments):
        home = self._folder / name
        home.mkdir()
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *arguments]
        with (home / "log").open("w") as log:
            process = subprocess.Popen(
                command, cwd=home, env=os.environ | {"TMPDIR": str(home), "NODE": name}, stderr=log
            )
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def clusters(tmp_path_factory):
    """Starts a cluster when one is needed, and again after a test has broken it."""
    with contextlib.ExitStack() as stack:
        made = []

        def whole():
            if not made or any(each.poll() for each in (made[-1].scheduler, *made[-1].workers.values())):
                stack.close()
                made.append(Cluster(tmp_path_factory.mktemp("cluster"), stack))
            return made[-1]

        yield whole


@pytest.fixture
def cluster(clusters, needs):
    needs("dask", importlib.util.find_spec("distributed") is not None)
    return clusters()


def on(cluster, problem, points, **how):
    return evaluate(problem, points, scheduler=cluster.address, jobs=None, **how)


@pytest.fixture
def unseen(tmp_path):
    return tmp_path / "Büro 1"


def test_a_command_travels_with_its_files_and_gives_the_same_digits(cluster, unseen, tmp_path):
    write(unseen / "deck.j2", "{{ X }}")
    write(unseen.parent / "meshes/mesh.inp", "3" + " " * 100_000)
    write(
        unseen / "solver.py",
        "import math; print(float(open('mesh.inp').read()) - math.sinh(float(open('deck').read())))",
    )
    model = {
        "type": "command",
        "command": [*PYTHON, "solver.py"],
        "templates": {"deck": "deck.j2"},
        "files": ["../meshes/mesh.inp"],
        "outputs": {"response": {"file": "stdout"}},
    }
    problem = problem_of(unseen, model)
    there = relflow.solve(problem, "form", scheduler=cluster.address, store=tmp_path / "out")
    assert there.beta == relflow.solve(problem, "form", jobs=1).beta == pytest.approx(math.asinh(3), rel=1e-3)
    assert relflow.solve(problem, "form", store=tmp_path / "out").reused == there.calls
    wait_until(lambda: not cluster.leftovers("north") and not cluster.leftovers("south"), 60)

    # These workers could have read our files. What they were sent is enough without them.
    parcel = Parcel.of(Job(problem.model, ("X",)))
    shutil.rmtree(unseen)
    shutil.rmtree(tmp_path / "meshes")
    assert parcel.unpack(tmp_path / "elsewhere").model.run({"X": 0.0}) == {"response": 3}


def test_a_worker_runs_copies_of_a_function_its_helpers_and_its_data(cluster, unseen):
    write(unseen / "sections/table.py", "SHIFT = 10")
    write(unseen / "loads.txt", "100")
    source = f"""
        from pathlib import Path
        from sections import table
        def g(X):
            assert not any(file.startswith({str(unseen)!r}) for file in (__file__, table.__file__))
            return X + table.SHIFT + float(Path(__file__).with_name("loads.txt").read_text())
    """
    problem = problem_of(unseen, function_model(unseen, source, depends_on="loads.txt"))
    assert on(cluster, problem, range(500))[0] == list(range(110, 610))


def test_a_live_function_travels_too(cluster):
    shift = 5
    model = {"type": "python", "function": lambda X: X + shift * ("NODE" in os.environ), "vectorized": True}
    assert on(cluster, problem_of(".", model), [1, 2])[0] == [6, 7]
    lock = threading.Lock()
    with pytest.raises(ModelError, match="cannot be sent to a worker"):
        on(cluster, problem_of(".", None, lambda X: X + lock.locked()), [1])


def test_faults_on_a_worker_come_back_with_their_place(cluster, unseen):
    with pytest.raises(ModelError, match=rf"(?s)exit status 4.*X = 1\.0.*kept on {socket.gethostname()}.*no mesh"):
        on(cluster, problem_of(unseen, solver_model(unseen, "print('no mesh'); sys.exit(4)")), [1])
    with pytest.raises(InputError, match=r"model\.command: cannot find the program"):
        on(cluster, problem_of(unseen, solver_model(unseen) | {"command": "no-such-solver {{ X }}"}), [1])


def held_on(nodes, folder):
    """A solver that logs each run, and never ends on these nodes. On the others it waits until one is held."""
    script = f"""
        print(x, file=open({str(folder / "runs")!r}, "a"), flush=True)
        if os.environ["NODE"] in {nodes}:
            print(os.getpid(), file=open({str(folder / "held")!r}, "a"), flush=True)
            time.sleep(600)
        while not os.path.exists({str(folder / "held")!r}):
            time.sleep(0.02)
        print(2 * x)
    """
    return solver_model(folder, script)


def test_an_interrupt_ends_the_runs_on_the_workers(cluster, tmp_path):
    class Interrupting(Progress):
        def show(self, *_):
            if len(lines_of(tmp_path / "held")) == 2:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        on(cluster, problem_of(tmp_path, held_on(["north", "south"], tmp_path)), range(9), progress=Interrupting())
    wait_until(lambda: all(map(is_gone, lines_of(tmp_path / "held"))), 60)
    assert len(lines_of(tmp_path / "runs")) == 2


def test_a_worker_and_then_the_scheduler_are_killed_midway(cluster, tmp_path):
    # Even with `fail`, a lost worker is no collapse.
    problem = problem_of(tmp_path, held_on(["south"], tmp_path) | {"on_failure": "fail"})
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(on, cluster, problem, range(12), store=tmp_path / "out")
        [held] = wait_until(lambda: lines_of(tmp_path / "held"))
        cluster.workers["south"].kill()
        assert running.result(200)[0] == list(range(0, 24, 2))
        assert len(lines_of(tmp_path / "runs")) == 12 + 1
        wait_until(lambda: is_gone(held), 60)

        running = thread.submit(on, cluster, problem_of(tmp_path, held_on(["north"], tmp_path)), [1])
        wait_until(lambda: len(lines_of(tmp_path / "held")) == 2)
        cluster.scheduler.kill()
        with pytest.raises(ModelError, match=r"could not finish a run.*Running again resumes"):
            running.result(200)
    assert len(relflow.stored_runs(tmp_path / "out")) == 12


def test_an_address_where_nothing_answers_is_bad_input(needs, monkeypatch):
    needs("dask", importlib.util.find_spec("distributed") is not None)
    monkeypatch.setattr("relflow._execution.cluster._SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            evaluate(problem_of(".", None, lambda X: X), [1], scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
