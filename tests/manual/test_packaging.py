"""What a user installs: the built wheels, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from textbook import FORM_BETA

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs Python with both wheels unpacked ahead of the checkout on its path."""
    folder = tmp_path_factory.mktemp("wheels")
    for project in (ROOT, ROOT / "plugins" / "example"):
        build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
        subprocess.run(build, cwd=project, check=True, capture_output=True)
    for wheel in folder.glob("*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(folder / "site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "site"), "PYTHONUTF8": "1"}
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
        assert done.returncode == 0, (done.stdout + done.stderr).decode()
        return done.stdout.decode()

    python.folder = folder
    return python


def test_the_wheel_holds_every_file_of_both_packages(installed):
    for source in (ROOT / "relflow", ROOT / "plugins" / "relflow_plugins"):
        files = [path for path in source.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
        assert [f for f in files if not (installed.folder / "site" / f.relative_to(source.parent)).exists()] == []


def test_the_wheel_runs_a_study(installed):
    shutil.copy(ROOT / "workflows" / "resistance_load" / "study.yaml", installed.folder)
    assert str(installed.folder) in installed("-c", "import relflow; print(relflow.__file__)")
    form = json.loads(installed("-m", "relflow", "run", "study.yaml", "--json"))["results"][0]
    assert form["beta"] == pytest.approx(FORM_BETA["A"], abs=6e-6)
    assert (installed.folder / "study.results" / "report.html").exists()


def test_the_example_plugin_is_found_and_passes_its_own_tests(installed):
    solvers = json.loads(installed("-m", "relflow", "list", "radial_sampling", "--json"))["solvers"]
    assert solvers[0]["origin"] == "relflow-radial (radial)"
    shutil.copy(ROOT / "plugins" / "example" / "tests" / "test_radial.py", installed.folder)
    assert "3 passed" in installed("-m", "pytest", "test_radial.py", "-q")
