"""The statistical test that every sampler must pass."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._problem import Problem
from .._result import Result
from .._solve import solve

_FEWEST_SEEDS = 20
_LEAST_COVERAGE = 0.9
#: A sound sampler strays this many standard errors by chance about once in ten thousand tries.
_BIAS_LIMIT = 4.0
#: Intervals this many times wider than the scatter cover the truth only by saying nothing.
_VAGUE = 10.0


def _tail(beta: float) -> float:
    return math.erfc(beta / math.sqrt(2)) / 2


_NORMAL = {"dist": "normal", "mean": 0, "std": 1}
#: Each has a closed form, and fails often enough for a few thousand crude samples.
CASES: Mapping[str, tuple[Mapping[str, Any], float]] = {
    "a load and a resistance": (
        {
            "variables": {
                "R": {"dist": "lognormal", "mu_log": 1, "sigma_log": 0.3},
                "S": {"dist": "lognormal", "mu_log": 0, "sigma_log": 0.4},
            },
            "limit_state": "R - S",
        },
        _tail(2),
    ),
    "a curved surface": (
        {"variables": {name: {"dist": "exponential", "mean": 1} for name in "XYZ"}, "limit_state": "8 - X - Y - Z"},
        41 * math.exp(-8),
    ),
    "two modes of unlike scale": (
        {"variables": dict.fromkeys("XY", _NORMAL), "limit_state": {"a": "1e6 * (2.2 - X)", "b": "2.4 + Y"}},
        1 - _tail(-2.2) * _tail(-2.4),
    ),
    "a mean point that fails": ({"variables": dict.fromkeys("XY", _NORMAL), "limit_state": "3*X + 4*Y - 5"}, _tail(-1)),
}


@dataclass(frozen=True)
class Trial:
    """The results of one sampler on one problem, for many seeds."""

    results: Sequence[Result]
    truth: float

    @property
    def estimates(self) -> list[float]:
        return [result.pf for result in self.results if result.pf is not None]

    @property
    def intervals(self) -> list[tuple[float, float]]:
        return [result.interval for result in self.results if result.interval]

    @property
    def covered(self) -> int:
        return sum(low <= self.truth <= high for low, high in self.intervals)

    @property
    def bias(self) -> float:
        return statistics.fmean(self.estimates) / self.truth - 1

    @property
    def scatter(self) -> float:
        """The true c.o.v."""
        return statistics.stdev(self.estimates) / self.truth

    @property
    def claimed(self) -> float:
        """The c.o.v. that a typical interval stands for."""
        return statistics.median(high - low for low, high in self.intervals) / (2 * 1.96 * self.truth)


def check_sampler(method: str, *, plugins: Iterable[object] = (), seeds: int = 100, **options: Any) -> None:
    """Assert that a sampler is repeatable and unbiased, and that its 95 % intervals cover the truth 9 times in 10.

    It is run with ``options`` on four problems whose pf is known and above 0.01, once for each seed below ``seeds``.
    ``plugins`` are as for ``Problem``. More seeds detect a smaller bias: 100 detect one of half the c.o.v.
    """
    if seeds < _FEWEST_SEEDS:
        raise ValueError(f"{seeds} seeds are too few to judge a sampler; give at least {_FEWEST_SEEDS}")
    plugins, covered = list(plugins), 0
    for name, (spec, truth) in CASES.items():
        problem, subject = Problem(**spec, plugins=plugins), f"{method}, on {name},"
        trial = Trial([solve(problem, method, seed=seed, jobs=1, **options) for seed in range(seeds)], truth)
        _check_answers(trial, subject)
        again = solve(problem, method, seed=0, jobs=2, **options)
        assert again.pf == trial.estimates[0], f"{subject} gave two answers for one seed. Draw only from task.rng."
        _check_statistics(trial, subject)
        covered += trial.covered
    runs = seeds * len(CASES)
    assert covered >= _LEAST_COVERAGE * runs, (
        f"{method} is overconfident: its 95 % intervals covered the true pf in only {covered} of {runs} runs."
    )


def _check_answers(trial: Trial, subject: str) -> None:
    for seed, result in enumerate(trial.results):
        assert result.pf is not None, f"{subject} failed with seed {seed}: {' '.join(result.warnings)}"
        assert result.interval, f"{subject} gave no interval with seed {seed}."
        low, high = result.interval
        assert low <= result.pf <= high, f"{subject} put pf outside its own interval with seed {seed}."


def _check_statistics(trial: Trial, subject: str) -> None:
    count = len(trial.results)
    allowed = _BIAS_LIMIT * max(trial.scatter, trial.claimed) / math.sqrt(count)
    assert abs(trial.bias) <= allowed + 1e-9, (
        f"{subject} is biased: the mean of {count} estimates is off by {trial.bias:+.2%}, "
        f"where chance explains {allowed:.2%} at most."
    )
    # One problem's runs are few, so they condemn only a coverage that is clearly short. All together must reach it.
    least = _LEAST_COVERAGE * count - 2 * math.sqrt(count * _LEAST_COVERAGE * (1 - _LEAST_COVERAGE))
    assert trial.covered >= least, (
        f"{subject} is overconfident: its 95 % intervals covered the true pf in only {trial.covered} of {count} runs. "
        f"They claim a c.o.v. of {trial.claimed:.3g}, but the estimates scatter by {trial.scatter:.3g}."
    )
    assert trial.claimed <= max(_VAGUE * trial.scatter, 0.05), (
        f"{subject} is vague: its intervals claim a c.o.v. of {trial.claimed:.3g}, "
        f"but the estimates scatter by only {trial.scatter:.3g}."
    )
