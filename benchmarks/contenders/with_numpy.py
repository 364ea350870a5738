"""Crude Monte Carlo as one would write it by hand: one thread, the default generator, blocks of 100,000."""

from typing import Any

import numpy as np
from problem_sets import Spec, as_function

_BLOCK = 100_000


def monte_carlo(problem: Spec, samples: int, seed: int) -> dict[str, Any]:
    rng, g, failures = np.random.default_rng(seed), as_function(problem), 0
    for _ in range(samples // _BLOCK):
        failures += np.count_nonzero(g(**{name: _draw(rng, **v) for name, v in problem["variables"].items()}) <= 0)
    return {"pf": failures / samples, "calls": samples}


def _draw(rng: np.random.Generator, dist: str, mean: float, std: float) -> np.ndarray:
    if dist == "lognormal":
        variance = np.log1p((std / mean) ** 2)
        return rng.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), _BLOCK)
    if dist == "gumbel":
        scale = std * np.sqrt(6) / np.pi
        return rng.gumbel(mean - np.euler_gamma * scale, scale, _BLOCK)
    return rng.normal(mean, std, _BLOCK)
