"""Time and memory against OpenTURNS, Pystra and plain NumPy, on formulas."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import measure, table
from problem_sets import load

PROBLEMS = load("published")
D = PROBLEMS["four_variable"]


def typical(found: dict[str, Any], key: str = "seconds") -> float:
    return statistics.median(run[key] for run in found["runs"])


def monte_carlo() -> str:
    entries = {
        "relflow": measure("with_relflow.solve", D, {"method": "monte_carlo", "samples": 50_000_000}, seeds=5),
        "relflow, one thread": measure(
            "with_relflow.solve", D, {"method": "monte_carlo", "samples": 50_000_000, "jobs": 1}, seeds=3
        ),
        "plain NumPy": measure("with_numpy.monte_carlo", D, 10_000_000, seeds=5),
        "OpenTURNS": measure("with_openturns.monte_carlo", D, 5_000_000, seeds=3),
        "Pystra": measure("with_pystra.monte_carlo", D, 20_000, seeds=3),
    }
    rates = {name: typical(found, "calls") / typical(found) / 1e6 for name, found in entries.items()}
    return table(
        ["Monte Carlo on problem D", "Million samples/s", "relflow's speed-up", "pf", "Peak MB"],
        (
            [name, f"{rates[name]:.3g}", f"{rates['relflow'] / rates[name]:.1f}", *_pf_and_memory(found)]
            for name, found in entries.items()
        ),
    )


def form() -> str:
    entries = {
        "relflow": measure("with_relflow.solve", D, {"method": "form"}, seeds=200),
        "relflow, `starts: 1, check: false`": measure(
            "with_relflow.solve", D, {"method": "form", "starts": 1, "check": False}, seeds=200
        ),
        "OpenTURNS, symbolic": measure("with_openturns.form", D, False, seeds=200),
        "OpenTURNS, Python function": measure("with_openturns.form", D, True, seeds=200),
        "Pystra": measure("with_pystra.form", D, seeds=20),
    }
    ours = typical(entries["relflow"])
    return table(
        ["FORM on problem D", "ms", "relflow's speed-up", "pf", "Peak MB"],
        (
            [name, f"{typical(found) * 1e3:.2f}", f"{typical(found) / ours:.1f}", *_pf_and_memory(found)]
            for name, found in entries.items()
        ),
    )


def subset_simulation() -> str:
    header = [
        "Subset simulation",
        "ms a run",
        "Calls",
        "Error",
        "ms at the stated error",
        "relflow's speed-up",
        "Peak MB",
    ]
    rows = [
        *_subset_rows("D to 5 %", D, 0.05, seeds=100, level=10_000),
        *_subset_rows("D to 1 %", D, 0.01, seeds=40, level=170_000),
        *_subset_rows("100 variables to 10 %", PROBLEMS["rp63"], 0.1, seeds=30, level=10_000),
    ]
    return table(header, rows)


def _subset_rows(label: str, problem: dict[str, Any], cov: float, seeds: int, level: int) -> Iterator[list[str]]:
    """``level`` is OpenTURNS' number of samples a level, which gives it about that c.o.v."""
    step = {"method": "subset_simulation", "target_cov": cov}
    entries = {
        "relflow": measure("with_relflow.solve", problem, step, seeds=seeds),
        "OpenTURNS": measure("with_openturns.subset_simulation", problem, level, seeds=seeds),
    }
    if cov >= 0.05:
        entries["Pystra"] = measure("with_pystra.subset_simulation", problem, 1000, seeds=10, warm=False, limit=60)
    ours = None
    for name, found in entries.items():
        if not found["runs"]:
            yield [f"{label}: {name}", "over 6,000", "", "", "", "", ""]
            continue
        error = statistics.fmean(((run["pf"] or 0) / problem["pf"] - 1) ** 2 for run in found["runs"]) ** 0.5
        # The error falls with the square root of the work.
        cost = typical(found) * 1e3 * (error / cov) ** 2
        ours = ours or cost
        figures = [f"{typical(found) * 1e3:.1f}", f"{typical(found, 'calls'):,.0f}", f"{error:.1%}", f"{cost:,.1f}"]
        yield [f"{label}: {name}", *figures, f"{cost / ours:.1f}", f"{found['megabytes']:.0f}"]


def start_up() -> str:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study.yaml"
        text = (Path(__file__).parents[1] / "workflows" / "resistance_load" / "study.yaml").read_text("utf-8")
        study.write_text(text.split("steps:")[0] + "steps: [form]\n", "utf-8")
        relflow = shutil.which("relflow", path=Path(sys.executable).parent) or "relflow"
        commands = {
            "`relflow run`: FORM on problem A, with its report": [relflow, "run", str(study), "--fresh"],
            "`relflow --help`": [relflow, "--help"],
            "`import pystra`": [sys.executable, "-c", "import pystra"],
            "`import openturns`": [sys.executable, "-c", "import openturns"],
        }
        return table(["Start-up", "Seconds"], ([name, f"{_seconds(line):.2f}"] for name, line in commands.items()))


def _seconds(command: list[str]) -> float:
    times = []
    cached = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    for _ in range(7):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=cached)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _pf_and_memory(found: dict[str, Any]) -> list[str]:
    return [f"{typical(found, 'pf'):.4g}", f"{found['megabytes']:.0f}"]
