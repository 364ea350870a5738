"""FORM on problem D for 1, 1,000 and 10,000 cases, each from the command line with its files and report.

Run it alone with `python benchmarks/sweep.py`. It needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import table

STUDY = {
    "variables": {
        "X1": {"dist": "normal", "mean": 60, "std": 6},
        "X2": {"dist": "lognormal", "mean": 2000, "std": 74},
        "X3": {"dist": "lognormal", "mean": 24, "std": 1.2},
        "X4": {"dist": "gumbel", "mean": 50, "std": 10},
    },
    "limit_state": "X2 - 8100 * (X1 + X4) / X3^2",
    "steps": ["form"],
}
#: The best of several runs counts, since other work on the machine only ever adds time.
REPEATS = {1: 5, 1000: 3, 10_000: 1}
HEADER = ["Cases", "Jobs", "Seconds", "Times one case", "CPU s", "CPU ms a further case", "Peak MB"]


def run(cases: int, jobs: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU in all processes, and the peak megabytes of the largest one."""
    swept = {"sweep": {"X1.mean": {"from": 50, "to": 70, "count": cases}}} if cases > 1 else {}
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.json")
        study.write_text(json.dumps(STUDY | swept))
        command = [sys.executable, "-m", "relflow", "run", str(study), "--jobs", str(jobs)]
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status or len(json.loads(Path(folder, "study.results", "results.json").read_bytes())["results"]) != cases:
            raise RuntimeError(f"the sweep of {cases} cases did not finish")
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def tables() -> str:
    rows = []
    for jobs in dict.fromkeys([1, os.cpu_count() or 1]):
        best = {cases: min(run(cases, jobs) for _ in range(repeats)) for cases, repeats in REPEATS.items()}
        for cases, (seconds, cpu, megabytes) in best.items():
            each = f"{1000 * (cpu - best[1][1]) / (cases - 1):.1f}" if cases > 1 else ""
            ratio = seconds / best[1][0]
            rows.append([f"{cases:,}", jobs, f"{seconds:.2f}", f"{ratio:.1f}", f"{cpu:.2f}", each, f"{megabytes:.0f}"])
    return table(HEADER, rows)


if __name__ == "__main__":
    print(tables())
