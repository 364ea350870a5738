import ast
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import relflow
import relflow_plugins
from relflow import InputError, Result, Solver
from textbook import standard


def offering(**solvers):
    return SimpleNamespace(relflow_solvers=relflow.hookimpl(lambda: solvers))


def solve_with(function, limit_state="3 - X", **step):
    return relflow.solve(standard(limit_state, plugins=[offering(mine=Solver(function))]), "mine", **step)


def test_the_core_counts_calls_and_holds_the_budget():
    def greedy(task, options):
        for _ in range(4):
            task.g(np.zeros((10, task.dimension)))
        return Result(pf=0.5)

    assert solve_with(greedy).calls == 40
    stopped = solve_with(greedy, max_calls=35)
    assert (stopped.status, stopped.calls) == ("failed", 30)


def test_an_inner_step_spends_the_outer_budget_unless_it_runs_on_a_stand_in():
    def twice(task, options):
        task.solve({"method": "monte_carlo", "samples": 100})
        return task.solve("form", on=lambda u: 2 - u)

    result = solve_with(twice, max_calls=100)
    assert (result.beta, result.calls, result.method) == (pytest.approx(2), 100, "mine")


def test_a_careless_solver_cannot_call_nan_or_zero_ok():
    def careless(task, options):
        return Result(pf=np.mean(task.g(task.rng().standard_normal((100, 1))) <= 0))

    assert "NaN" in solve_with(careless, "sqrt(X) - 1").warnings[0]
    assert solve_with(careless, "9 - X").status == "doubtful"


def test_two_claims_to_one_name_name_both():
    with pytest.raises(InputError, match=r"'form' is claimed by both relflow-reliability .* and SimpleNamespace"):
        standard("X", plugins=[offering(form=Solver(print))])


def test_a_misspelt_hook_is_an_error():
    with pytest.raises(InputError, match="relflow_solver"):
        standard("X", plugins=[SimpleNamespace(relflow_solver=relflow.hookimpl(lambda: {}))])


def test_a_plugin_file_whose_loading_was_interrupted_is_run_again(tmp_path):
    (tmp_path / "slow.py").write_text("raise KeyboardInterrupt\n")
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            relflow.Problem(plugins=["slow.py"], folder=tmp_path)


def test_a_broken_installed_plugin_is_a_warning_with_its_name(tmp_path, cli):
    info = tmp_path / "broken_plugin-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken-plugin\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[relflow]\nbroken = no_such_module\n")
    done = cli("list", "--json", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 0
    assert "broken-plugin" in done.stderr
    assert "monte_carlo" in json.dumps(json.loads(done.stdout))


def imports_in(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield from ((path.name, f"{node.module}.{alias.name}") for alias in node.names)


def test_built_ins_import_only_what_a_stranger_may():
    public = {"relflow", *(f"relflow.{name}" for name in relflow.__all__)}
    found = list(imports_in(Path(relflow_plugins.__file__).parent))
    assert ("form.py", "relflow.Solver") in found
    assert [pair for pair in found if pair[1].split(".")[0] == "relflow" and pair[1] not in public] == []


def test_built_ins_reach_into_nothing_private():
    def is_reaching(node):
        private = isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.startswith("__")
        return private and ast.unparse(node.value).split(".")[-1].lstrip("_") in {"relflow", "task", "problem"}

    sources = Path(relflow_plugins.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if any(map(is_reaching, ast.walk(ast.parse(path.read_text("utf-8")))))] == []


def test_the_core_imports_no_plugin():
    assert [pair for pair in imports_in(Path(relflow.__file__).parent) if "relflow_plugins" in pair[1]] == []


def test_every_public_name_loads():
    assert all(getattr(relflow, name) for name in relflow.__all__)


def test_loading_every_plugin_imports_nothing_heavy():
    script = """
import sys
from relflow._registry import Registry
[entry.load() for entries in Registry().entries.values() for entry in entries.values()]
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    heavy = {"scipy.stats", "scipy.optimize", "scipy.special", "scipy.linalg", "sklearn", "pandas", "matplotlib"}
    assert "relflow_plugins.solvers.form" in loaded
    assert loaded & (heavy | {"emcee", "joblib", "dask"}) == set()
