"""Runs a study."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._execution.runner import Runner
from .._problem import Problem
from .._result import Result
from .._solve import Chain
from .._step import DEFAULT_METHOD, read_step


@dataclass
class Results:
    results: tuple[Result, ...]

    @property
    def table(self) -> Any:
        import pandas as pd

        return pd.DataFrame([result.to_dict() for result in self.results])

    def to_json(self) -> str:
        return json.dumps({"format": 1, "results": [result.to_dict() for result in self.results]}, allow_nan=False)


def run(
    study: str | Path | Mapping[str, Any],
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> Results:
    """Run every step of a study: the path of a file, or a mapping with the same keys."""
    from ruamel.yaml import YAML

    if isinstance(study, Mapping):
        keys, folder = dict(study), Path()
    else:
        path = Path(study)
        keys, folder = YAML(typ="safe", pure=True).load(path.read_text("utf-8")), path.parent
        out = out or path.with_suffix(".results")
    own = {key: keys.pop(key, None) for key in ("title", "seed", "steps", "target_beta")}
    problem = Problem(**keys, folder=folder)
    steps = [read_step(spec, problem._registry) for spec in own["steps"] or [DEFAULT_METHOD]]
    for step in steps:
        step.check(problem)
    with Runner(folder=Path(out) if out else None, jobs=jobs, scheduler=scheduler, fresh=fresh) as runner:
        chain = Chain(problem, runner, (own["seed"] or 0) if seed is None else seed)
        results = Results(tuple(chain.run(step) for step in steps))
    if out:
        Path(out).mkdir(parents=True, exist_ok=True)
        (Path(out) / "results.json").write_text(results.to_json(), "utf-8")
    return results
