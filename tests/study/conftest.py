import textwrap

import pytest
from typer.testing import CliRunner

from relflow._cli.commands import app

#: R − S − P is normal, so β = (mean of R − 4 − P) / 2.5: here 2.
LINEAR = """\
title: Tie
variables:
  R: {dist: normal, mean: 10, std: 2}
  S: {dist: normal, mean: 4, std: 1.5}
parameters:
  P: 1
limit_state: R - S - P
steps:
  - method: form
"""


@pytest.fixture
def write(tmp_path):
    def save(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(textwrap.dedent(text).encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def study(write):
    """Saves the linear study, with ``more`` lines after it and with each key of ``changes`` replaced by its value."""

    def save(more="", changes=None, encoding="utf-8"):
        text = LINEAR + more
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new)
        return write("study.yaml", text, encoding)

    return save


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command within this process, which is far quicker than ``cli``."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, **how: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **how)


@pytest.fixture
def plugin(write):
    """Saves plugin.py with the solver `mine`, whose body is given."""

    def save(body, more=""):
        lines = [
            "import relflow",
            textwrap.dedent(more),
            "def mine(task, options):",
            textwrap.indent(textwrap.dedent(body), "    "),
            "@relflow.hookimpl",
            "def relflow_solvers():",
            "    return {'mine': relflow.Solver(mine)}",
        ]
        return write("plugin.py", "\n".join(lines))

    return save
