"""The benchmark problems, and their limit states as plain NumPy functions that every contender can call."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Spec = dict[str, Any]
_FUNCTIONS = {name: getattr(np, name) for name in dir(np) if isinstance(getattr(np, name), np.ufunc)} | {
    "pi": np.pi,
    "where": np.where,
    "min": lambda *terms: functools.reduce(np.minimum, terms),
    "max": lambda *terms: functools.reduce(np.maximum, terms),
}


def load(name: str) -> dict[str, Spec]:
    problems = json.loads((Path(__file__).parent / "problems" / f"{name}.json").read_text("utf-8"))
    return {problem["name"]: problem for problem in problems}


def as_function(problem: Spec) -> Callable[..., np.ndarray]:
    """The formulas are this repository's own, and are valid Python."""
    code = compile(problem["limit_state"], problem["name"], "eval")

    def g(**values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return eval(code, _FUNCTIONS, values)

    return g


def correlation_matrix(problem: Spec) -> np.ndarray:
    names = list(problem["variables"])
    matrix = np.eye(len(names))
    for first, second, rho in problem["correlation"]:
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = rho
    return matrix
