"""Times one contender's function in a process of its own, so that peak memory and imports are its alone."""

import importlib
import itertools
import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def measure(
    function: str, *arguments: Any, seeds: int = 1, turn: int = 0, warm: bool = True, limit: float = 900
) -> dict[str, Any]:
    """Calls ``contenders/<module>.<function>(*arguments, seed)`` for each seed. ``runs`` is empty after a time-out."""
    request = json.dumps([function, arguments, turn * seeds, (turn + 1) * seeds, warm])
    try:
        done = subprocess.run(
            [sys.executable, __file__], input=request, text=True, timeout=limit, env=os.environ | ONE_THREAD, stdout=-1
        )
    except subprocess.TimeoutExpired:
        return {"runs": []}
    done.check_returncode()
    return json.loads(done.stdout.splitlines()[-1])


def in_turns(entries: Mapping[str, Callable[..., dict[str, Any]]], turns: int = 5) -> dict[str, dict[str, Any]]:
    """Measures the entries by turns, on new seeds each time, so that a slow spell of the machine falls on all."""
    found: dict[str, dict[str, Any]] = {name: {"runs": [], "megabytes": 0} for name in entries}
    for turn, (name, entry) in itertools.product(range(turns), entries.items()):
        more = entry(turn=turn)
        found[name]["runs"] += more["runs"]
        found[name]["megabytes"] = max(found[name]["megabytes"], more.get("megabytes", 0))
    return found


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _timed(function: Any, arguments: Sequence[Any], seed: int) -> dict[str, Any]:
    wall, cpu = time.perf_counter(), time.process_time()
    answer = function(*arguments, seed)
    return answer | {"seconds": time.perf_counter() - wall, "cpu": time.process_time() - cpu}


def _serve() -> None:
    name, arguments, first, stop, warm = json.load(sys.stdin)
    module, _, attribute = name.partition(".")
    contender = importlib.import_module(f"contenders.{module}")
    function = getattr(contender, attribute)
    if not warm and hasattr(contender, "finish_importing"):
        contender.finish_importing()
    if warm:
        function(*arguments, stop)
    runs = [_timed(function, arguments, seed) for seed in range(first, stop)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print("\n" + json.dumps({"runs": runs, "megabytes": peak}))


if __name__ == "__main__":
    _serve()
