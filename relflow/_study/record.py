"""The ``study`` entry of results.json: all that a reader needs to know about the inputs."""

import contextlib
import importlib.metadata
import json
import os
import platform
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
import scipy

from .. import __version__
from .._errors import inside
from .._probability.distribution import Distribution
from .._problem import Problem
from .._registry import Registry
from .._step import Step
from .study import Study

FRACTILES = ("0.001", "0.05", "0.5", "0.95", "0.999")
_AT_FRACTILES = np.array([NormalDist().inv_cdf(float(share)) for share in FRACTILES])
_OWN_PACKAGE = "relflow-reliability"


def record_of(study: Study) -> dict[str, Any]:
    """This imports a Python model, for its fingerprint."""
    source, problem, sweep = study.source, study.base.problem, study.sweep
    return {
        "title": study.settings.title,
        "file": source.path.name if source.path else None,
        "text": source.text or json.dumps(plain(source.data), ensure_ascii=False, indent=1),
        "seed": study.settings.seed,
        "target_beta": study.settings.target_beta,
        "set": plain(study.overrides),
        "complete": True,
        "versions": _versions(problem._registry),
        "model": _model(problem),
        "variables": summaries(problem, "variables"),
        "parameters": summaries(problem, "parameters"),
        "dependence": problem.declared_dependence.describe(),
        "limit_states": {name: expression.text for name, expression in problem._limit_states.expressions.items()},
        "define": {name: str(text) for name, text in (problem.spec["define"] or {}).items()},
        "system": plain(problem.spec["system"]),
        "membership": plain(problem.spec["membership"]),
        "steps": [_step(step) for step in study.base.steps],
        "sweep": sweep and {"kind": sweep.kind, "keys": sweep.keys, "cases": len(sweep.cases)},
    }


def summaries(problem: Problem, section: str) -> list[dict[str, Any]]:
    return [_summary(problem, name, spec) for name, spec in (problem.spec[section] or {}).items()]


def plain(value: Any) -> Any:
    """``value`` as JSON can hold it. A function or other object is only named."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if value is None or isinstance(value, str | int | float):
        return value
    return (
        os.fspath(value) if isinstance(value, os.PathLike) else f"<{getattr(value, '__name__', type(value).__name__)}>"
    )


def _summary(problem: Problem, name: str, spec: object) -> dict[str, Any]:
    given = spec if isinstance(spec, Mapping) else {}
    entry = {"name": name, "kind": "conditional", "family": None, "unit": given.get("unit")}
    entry |= {"mean": None, "std": None, "fractiles": {}, "fit": None, "given": spec}
    marginal = problem.declared.get(name, problem.uncertain.get(name))
    entry["family"] = getattr(marginal, "family", None)
    if marginal is None:
        entry |= {"kind": "constant", "mean": problem.constants[name], "std": 0.0}
    elif isinstance(marginal, Distribution):
        entry |= {"kind": "uncertain" if name in problem.uncertain else "random", "fit": marginal.fit}
        fractiles = dict(zip(FRACTILES, marginal.from_normal(_AT_FRACTILES), strict=True))
        entry |= {"mean": marginal.mean, "std": marginal.std, "fractiles": fractiles}
    return plain(entry)


def _model(problem: Problem) -> dict[str, str] | None:
    if problem.model is None:
        return None
    with inside("model"):
        return {"type": problem.spec["model"]["type"], "fingerprint": problem.model.fingerprint()}


def _step(step: Step) -> dict[str, Any]:
    options = plain({key: value for key, value in step.spec.items() if key not in ("name", "method")})
    # These tell the report which steps estimate the same probability.
    traits = {
        "needs_limit_state": step.needs_limit_state,
        "changes_problem": step.solver.changes_problem,
        "handles_uncertain": step.solver.handles_uncertain,
    }
    return {"name": step.name, "method": step.method, "options": options, **traits}


def _versions(registry: Registry) -> dict[str, str]:
    versions = {"relflow": __version__, "python": platform.python_version()}
    versions |= {"numpy": np.__version__, "scipy": scipy.__version__}
    origins = {entry.origin for entries in registry.entries.values() for entry in entries.values()}
    for package in sorted({origin.partition(" (")[0] for origin in origins if origin.endswith(")")} - {_OWN_PACKAGE}):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[package] = importlib.metadata.version(package)
    return versions
