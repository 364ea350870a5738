import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import relflow

WORKFLOWS = Path(__file__).parents[1] / "workflows"

settings.register_profile(
    "relflow", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("relflow")
# A shell starts background jobs with Ctrl-C ignored, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def workflow(tmp_path):
    """Runs a workflow's study, keeping its results out of the checkout."""
    return lambda name, **how: relflow.run(WORKFLOWS / name / "study.yaml", out=tmp_path / name, **how)


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a real process, in the test's folder."""

    def run(*arguments, **how):
        command = [sys.executable, "-m", "relflow", *map(str, arguments)]
        defaults = {"cwd": tmp_path, "capture_output": True, "encoding": "utf-8", "timeout": 300}
        return subprocess.run(command, **defaults | {"env": os.environ | {"PYTHONUTF8": "1"}} | how)

    return run


@pytest.fixture
def needs():
    """Skips a test whose outside program or package is missing. In CI that is a failure."""

    def check(what, present=None):
        if not (shutil.which(what) if present is None else present):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")

    return check
