"""An edited model never gets stale answers, and an unedited one reuses its runs."""

import os
import shutil
import threading

import numpy as np
import pytest

import relflow
from relflow import ModelError
from running import PYTHON, evaluate, function_model, problem_of, solver_model, write


def edit(path, old, new):
    """Size and time stay the same, as they may after a quick edit or a copy."""
    status = path.stat()
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def answer(folder, model, limit_state=None):
    [g], tally = evaluate(problem_of(folder, model, limit_state), [0], store=folder / "out")
    return g, tally.reused


def command(folder):
    write(folder / "deck.j2", "{{ X + 1 }}")
    write(folder / "mesh/nodes.inp", "1")
    write(folder / "library.txt", "1")
    write(folder / "units.py", "SHIFT = 1")
    script = f"""
        import sys, units
        files = ["deck", "mesh/nodes.inp", {str(folder / "library.txt")!r}]
        total = sum(float(open(name).read()) for name in files) + units.SHIFT + float(sys.argv[1]) + 1
        print("a", total, "b", -total)
    """
    write(folder / "solver.py", script)
    return {
        "type": "command",
        "command": [*PYTHON, "solver.py", 1],
        "templates": {"deck": "deck.j2"},
        "files": ["mesh"],
        "depends_on": ["*.txt"],
        "outputs": {"response": {"file": "stdout", "regex": r"a (\S+)"}},
    }


def function(folder):
    write(folder / "helper.py", "from deep import inner\ndef shift(): return inner.SHIFT + 1")
    write(folder / "deep/inner.py", "SHIFT = 1")
    write(folder / "late.py", "SHIFT = 1")
    write(folder / "library.txt", "1")
    write(folder / "undeclared.csv", "1")
    source = """
        from pathlib import Path
        import helper
        HERE = Path(__file__).parent
        READ = float((HERE / "undeclared.csv").read_text())
        def g(X):
            import late
            return X + helper.shift() + late.SHIFT + float((HERE / "library.txt").read_text()) + READ + 1
    """
    return function_model(folder, source, depends_on="library.txt")


@pytest.mark.parametrize(
    ("make", "file"),
    [(command, file) for file in ("deck.j2", "mesh/nodes.inp", "library.txt", "units.py", "solver.py")]
    + [(function, file) for file in ("model.py", "helper.py", "deep/inner.py", "late.py", "library.txt")],
)
def test_an_edited_file_sets_the_runs_aside_until_it_is_restored(tmp_path, make, file):
    model = make(tmp_path)
    old, new = ("+ 1", "+ 2") if "+ 1" in (tmp_path / file).read_text("utf-8") else ("1", "2")
    assert [answer(tmp_path, model) for _ in range(2)] == [(6, 0), (6, 1)]
    edit(tmp_path / file, old, new)
    assert answer(tmp_path, model) == (7, 0)
    edit(tmp_path / file, new, old)
    assert answer(tmp_path, model) == (6, 1)


def test_numbers_read_on_import_count_though_their_file_is_not_declared(tmp_path):
    model = function(tmp_path)
    assert answer(tmp_path, model) == (6, 0)
    edit(tmp_path / "undeclared.csv", "1", "2")
    assert answer(tmp_path, model) == (7, 0)


def test_an_edited_command_or_output_sets_the_runs_aside(tmp_path):
    model = command(tmp_path)
    assert answer(tmp_path, model) == (6, 0)
    assert answer(tmp_path, model | {"command": [*PYTHON, "solver.py", 2]}) == (7, 0)
    assert answer(tmp_path, model | {"outputs": {"response": {"file": "stdout", "regex": r"b (\S+)"}}}) == (-6, 0)


def test_a_new_version_of_the_solver_sets_the_runs_aside(tmp_path, monkeypatch, needs):
    needs("sh")
    write(tmp_path / "bin/fe", "#!/bin/sh\necho 1\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    model = solver_model(tmp_path) | {"command": "fe {{ X }}"}
    assert answer(tmp_path, model) == (1, 0)
    edit(tmp_path / "bin/fe", "1", "2")
    assert answer(tmp_path, model) == (2, 0)


@pytest.mark.parametrize("make", [command, function])
def test_an_edited_limit_state_or_precision_reuses_the_runs(tmp_path, make):
    model = make(tmp_path)
    assert answer(tmp_path, model) == (6, 0)
    assert answer(tmp_path, model | {"precision": 5, "retries": 1}, "10 - response") == (4, 1)


@pytest.mark.parametrize("make", [solver_model, function])
def test_a_study_that_is_moved_keeps_its_runs(tmp_path, make):
    model = make(tmp_path / "old")
    g, _ = answer(tmp_path / "old", model)
    shutil.move(tmp_path / "old", tmp_path / "new")
    assert answer(tmp_path / "new", model) == (g, 1)


@pytest.mark.parametrize("pattern", [".", "*", "**/*"])
def test_a_wide_pattern_leaves_out_the_results(tmp_path, pattern):
    model = solver_model(tmp_path, files=pattern, depends_on=pattern)
    assert [answer(tmp_path, model) for _ in range(2)] == [(2, 0), (2, 1)]


def test_a_changed_parameter_is_another_point(tmp_path):
    problem = problem_of(tmp_path, function_model(tmp_path, "def g(X, L): return X + L"))
    runs = [evaluate(problem.replace(parameters={"L": L}), [0], store=tmp_path / "out") for L in (1, 2, 1)]
    assert [(g, tally.reused) for [g], tally in runs] == [(1, 0), (2, 0), (1, 1)]


def test_a_file_edited_while_the_study_runs_stops_it(tmp_path):
    data = write(tmp_path / "data.txt", "1")
    model = solver_model(tmp_path, f"x and open({str(data)!r}, 'w').write('22'); print(x)", depends_on="data.txt")
    with pytest.raises(ModelError, match=r"data\.txt changed while the study ran"):
        evaluate(problem_of(tmp_path, model), [0, 1, 2], store=tmp_path / "out")
    assert relflow.stored_runs(tmp_path / "out")["X"].tolist() == [0]


CELLS = {
    "constant": "def g(X): return X + N",
    "global": "k = N\ndef g(X): return X + k",
    "default": "def g(X, k=N): return X + k",
    "closure": "g = (lambda k: lambda X: X + k)(N)",
    "helper": "def h(): return N\ndef g(X): return X + h()",
    "array": "import numpy as np\na = np.zeros(5000); a[2500] = N\ndef g(X): return X + a.sum()",
    "text": "d = {'k': 'N'}\ndef g(X): return X + int(d['k'])",
    "table": "import pandas as pd\nt = pd.DataFrame({'k': [N]})\ndef g(X): return X + t.k[0]",
    "partial": "import functools\ng = functools.partial(lambda X, k: X + k, k=N)",
    "attribute": "class B:\n    def g(self, X): return X + self.k\nb = B(); b.k = N; g = b.g",
    "method": "class B:\n    def k(self): return N\n    def __call__(self, X): return X + self.k()\ng = B()",
    "cached": "import functools\n@functools.cache\ndef h(): return N\ndef g(X): return X + h()",
    "scipy": "import scipy.stats\nd = scipy.stats.norm(N)\ndef g(X): return X + d.mean()",
}


def notebook_function(cell):
    namespace = {"__name__": "__main__"}
    exec(cell, namespace)
    return {"type": "python", "function": namespace["g"]}


@pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)
def test_a_live_function_is_known_by_all_that_it_reaches(tmp_path, cell):
    answers = [answer(tmp_path, notebook_function(cell.replace("N", n))) for n in "121"]
    assert answers == [(1, 0), (2, 0), (1, 1)]


def test_a_value_changed_in_place_between_two_calls_is_noticed(tmp_path):
    loads = np.array([1.0])
    problem = problem_of(tmp_path, None, lambda X: X + loads[0])
    assert evaluate(problem, [0], store=tmp_path)[0] == [1]
    loads[0] = 2
    assert evaluate(problem, [0], store=tmp_path)[0] == [2]


def test_a_function_that_cannot_be_read_reuses_nothing(tmp_path):
    lock = threading.Lock()
    locked = {"type": "python", "function": lambda X: X + lock.locked()}
    for model in (locked, notebook_function("k = 0\ndef g(X): return X + globals()['k']")):
        assert [answer(tmp_path, model) for _ in range(2)] == [(0, 0), (0, 0)]
