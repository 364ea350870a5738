"""Time and memory against OpenTURNS, Pystra and plain NumPy, on formulas."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from measure import in_turns, measure, table
from problem_sets import Spec, load

PROBLEMS = load("published")
D = PROBLEMS["four_variable"]


def typical(found: dict[str, Any], key: str = "seconds") -> float:
    return statistics.median(run[key] for run in found["runs"])


def ours(problem: Spec, seeds: int, **step: Any) -> Callable[..., dict[str, Any]]:
    return partial(measure, "with_relflow.solve", problem, step, seeds=seeds)


def monte_carlo() -> str:
    entries = in_turns(
        {
            "relflow": ours(D, 2, method="monte_carlo", samples=20_000_000),
            "relflow, one thread": ours(D, 2, method="monte_carlo", samples=10_000_000, jobs=1),
            "plain NumPy": partial(measure, "with_numpy.monte_carlo", D, 5_000_000, seeds=2),
            "OpenTURNS": partial(measure, "with_openturns.monte_carlo", D, 2_000_000, seeds=2),
            "Pystra": partial(measure, "with_pystra.monte_carlo", D, 20_000, seeds=1),
        }
    )
    rates = {name: typical(found, "calls") / typical(found) / 1e6 for name, found in entries.items()}
    rows = (
        [name, f"{rates[name]:.3g}", f"{rates['relflow'] / rates[name]:.1f}", f"{typical(found, 'pf'):.4g}", _mb(found)]
        for name, found in entries.items()
    )
    return table(["Monte Carlo on problem D", "Million samples/s", "relflow's speed-up", "pf", "Peak MB"], rows)


def form() -> str:
    entries = in_turns(
        {
            "relflow": ours(D, 200, method="form"),
            "relflow, `tolerance: 1e-3`": ours(D, 200, method="form", tolerance=1e-3),
            "relflow, `starts: 1, check: false`": ours(D, 200, method="form", starts=1, check=False),
            "OpenTURNS, symbolic": partial(measure, "with_openturns.form", D, False, seeds=100),
            "OpenTURNS, Python function": partial(measure, "with_openturns.form", D, True, seeds=100),
            "Pystra": partial(measure, "with_pystra.form", D, seeds=50),
        },
        turns=9,
    )
    peer = typical(entries["OpenTURNS, symbolic"])
    rows = (
        [name, f"{typical(found) * 1e3:.2f}", f"{peer / typical(found):.1f}", f"{_beta(found):.9f}", _mb(found)]
        for name, found in entries.items()
    )
    return table(["FORM on problem D", "ms", "Speed against OpenTURNS", "β", "Peak MB"], rows)


def subset_simulation() -> str:
    header = ["Subset simulation", "ms a run", "Calls", "Error", "ms at the stated error", "Speed against OpenTURNS"]
    rows = [
        *_subset_rows("D to 5 %", D, 0.05, seeds=100, level=10_000),
        *_subset_rows("D to 1 %", D, 0.01, seeds=30, level=170_000),
        *_subset_rows("100 variables to 10 %", PROBLEMS["rp63"], 0.1, seeds=20, level=10_000),
    ]
    return table([*header, "Peak MB"], rows)


def _subset_rows(label: str, problem: Spec, cov: float, seeds: int, level: int) -> Iterator[list[str]]:
    """``level`` is OpenTURNS' number of samples a level, which gives it about that c.o.v."""
    contenders = {
        "relflow": ours(problem, seeds, method="subset_simulation", target_cov=cov),
        f"relflow, `samples: {level}`": ours(problem, seeds, method="subset_simulation", samples=level),
        "OpenTURNS": partial(measure, "with_openturns.subset_simulation", problem, level, seeds=seeds),
    }
    entries = in_turns(contenders, turns=3)
    if cov >= 0.05:
        entries["Pystra"] = measure("with_pystra.subset_simulation", problem, 1000, seeds=10, warm=False, limit=60)
    errors = {name: _error(found, problem["pf"]) for name, found in entries.items() if found["runs"]}
    # The error falls with the square root of the work.
    costs = {name: typical(entries[name]) * 1e3 * (error / cov) ** 2 for name, error in errors.items()}
    for name, found in entries.items():
        if not found["runs"]:
            yield [f"{label}: {name}", "over 6,000", "", "", "", "", ""]
            continue
        figures = [f"{typical(found) * 1e3:.1f}", f"{typical(found, 'calls'):,.0f}", f"{errors[name]:.1%}"]
        speed = costs["OpenTURNS"] / costs[name]
        yield [f"{label}: {name}", *figures, f"{costs[name]:,.1f}", f"{speed:.3g}", _mb(found)]


def _error(found: dict[str, Any], truth: float) -> float:
    return statistics.fmean(((run["pf"] or 0) / truth - 1) ** 2 for run in found["runs"]) ** 0.5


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


def _beta(found: dict[str, Any]) -> float:
    return -statistics.NormalDist().inv_cdf(typical(found, "pf"))


def _mb(found: dict[str, Any]) -> str:
    return f"{found['megabytes']:.0f}"
