"""What relflow adds to a model's own time: for each run, in parallel, and as the store grows.

Run it alone with `python benchmarks/execution.py`. It needs Linux or macOS.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from measure import ONE_THREAD, table

import relflow
from relflow._execution.runs import rows_as_bytes
from relflow._execution.store import Store

VARIABLES = {name: {"dist": "normal", "mean": 0, "std": 1} for name in "ABCD"}
#: The best of several tries counts, since other work on the machine only ever adds time.
TRIES = 3
SLEEPER = "import time\ndef g(A, B, C, D):\n    time.sleep(0.5)\n    return 2 - A\n"


def margin(A: float, B: float, C: float, D: float) -> float:
    return 4 - A - B - C - D


def timed(work: Callable[[], object], tries: int = TRIES) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(tries))


def sample(folder: Path, model: dict[str, Any], samples: int, jobs: int = 1, store: Path | None = None) -> None:
    problem = relflow.Problem(VARIABLES, model=model, folder=folder)
    store = store or Path(tempfile.mkdtemp(dir=folder))
    if relflow.solve(problem, "monte_carlo", samples=samples, jobs=jobs, store=store).calls != samples:
        raise RuntimeError("the study did not finish")


def command(folder: Path, *words: str) -> dict[str, Any]:
    (folder / "deck.j2").write_text("{{ A }}\n{{ B }}\n{{ C }}\n{{ D }}\n")
    outputs = {"response": {"file": "stdout", "regex": r"^(\S+)$"}}
    return {"type": "command", "command": list(words), "templates": {"deck": "deck.j2"}, "outputs": outputs}


def overheads(folder: Path) -> list[list[str]]:
    """Each includes the sampler's own work, and the commit to the store."""
    runs, calls = 200, 100_000
    ours = timed(lambda: sample(folder, command(folder, "cat", "deck"), runs))
    bare = timed(lambda: [subprocess.run(["cat", "deck.j2"], cwd=folder, stdout=-3, check=True) for _ in range(runs)])
    function = {"type": "python", "function": margin}
    new = timed(lambda: sample(folder, function, calls))
    again = timed(lambda: sample(folder, function, calls, store=folder / "again"))
    return [
        ["Overhead of a command run", f"{1e3 * (ours - bare) / runs:.1f} ms", "at most 5 ms"],
        ["A scalar Python call, run and stored", f"{1e6 * new / calls:.0f} µs", "at most 50 µs"],
        ["The same, reused from the store", f"{1e6 * again / calls:.0f} µs", "at most 50 µs"],
    ]


def efficiencies(folder: Path) -> list[list[str]]:
    """The runs sleep, so this measures relflow and not the machine. Starting the workers is included."""
    jobs, rounds = 2, 32
    (folder / "sleeper.py").write_text(SLEEPER)
    models = {
        "command": command(folder, "sh", "-c", "sleep 0.5; cat deck"),
        "Python": {"type": "python", "function": "sleeper.py:g"},
    }
    return [
        [
            f"Parallel efficiency: {jobs * rounds} {kind} runs of 0.5 s on {jobs} jobs",
            f"{100 * 0.5 * rounds / timed(lambda model=model: sample(folder, model, jobs * rounds, jobs), 1):.0f} %",
            "at least 90 %",
        ]
        for kind, model in models.items()
    ]


def lookup_seconds(folder: Path, stored: int) -> tuple[float, float]:
    """For one stored run: in a study that resumes, and in the bare store, just opened and asked for five at random."""
    folder, function, rng = folder / str(stored), {"type": "python", "function": margin}, np.random.default_rng(0)
    sample(folder, function, 1000, store=folder)
    runs = relflow.stored_runs(folder)
    model = runs["run.model"][0], list(VARIABLES), None
    points = rows_as_bytes(np.concatenate([runs[list(VARIABLES)], rng.normal(size=(stored - 1000, 4))]))
    with closing(Store(folder)) as store:
        store.shelf(*model).add(dict.fromkeys(points[1000:], (("response",), bytes(8))), 0)

    def at_random() -> float:
        batches = [[points[row] for row in rows] for rows in rng.choice(stored, (200, 5), replace=False)]
        with closing(Store(folder)) as store:
            shelf = store.shelf(*model)
            return timed(lambda: list(map(shelf.find, batches)), 1)

    resumed = timed(lambda: sample(folder, function, 1000, store=folder), 15)
    return resumed / 1000, min(at_random() for _ in range(15)) / 1000


def lookups(folder: Path) -> list[list[str]]:
    labels = ["A run reused from among a million, against a thousand", "The store's lookup alone, at random points"]
    return [
        [label, f"{1e6 * many:.1f} µs against {1e6 * few:.1f} µs: {many / few:.1f} times", "at most 2 times"]
        for label, few, many in zip(labels, *(lookup_seconds(folder, count) for count in (10**3, 10**6)), strict=True)
    ]


def growth(runs: int) -> list[str]:
    """In a process of its own, so that the peak memory is this study's alone."""
    done = subprocess.run([sys.executable, __file__, str(runs)], env=os.environ | ONE_THREAD, stdout=-1, check=True)
    first, again, peak, size = json.loads(done.stdout)
    return [f"{runs:,}", f"{first:.1f}", f"{again:.1f}", f"{peak:.0f}", f"{size / 2**20:.0f}"]


def _grow(runs: int) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder, function = Path(name), {"type": "python", "function": margin}
        sample(folder, function, 100)
        seconds = [timed(lambda: sample(folder, function, runs, store=folder), 1) for _ in range(2)]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return [*seconds, peak, (folder / "runs.sqlite").stat().st_size]


def tables() -> str:
    sizes = [growth(runs) for runs in (50_000, 500_000)]
    with tempfile.TemporaryDirectory() as name:
        rows = [row for part in (overheads, efficiencies, lookups) for row in part(Path(name))]
    header = ["Stored runs", "Seconds to run and store", "Seconds to resume", "Peak MB", "Store MB"]
    return f"{table(['Measure', 'Measured', 'Target'], rows)}\n\n{table(header, sizes)}"


if __name__ == "__main__":
    print(json.dumps(_grow(int(sys.argv[1]))) if sys.argv[1:] else tables())
