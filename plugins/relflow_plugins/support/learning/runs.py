"""The runs of the true model that a surrogate learns from."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from relflow import Array, BudgetSpent, Task

from .geometry import distances, spread_out, unit

#: The budget of a step that gives none.
DEFAULT_CALLS = 1000
#: A crash is tried again this far away, in standard deviations, to tell bad luck from a region that always crashes.
_NUDGE = 0.01
_RETRIES = 3
#: Earlier runs closer together than this, such as those of a gradient, teach no more than one of them.
_LEAST_GAP = 0.015
_FEW_EARLIER = 300


class Runs:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._limit = task.calls + (DEFAULT_CALLS if task.calls_left is None else task.calls_left)
        self.u = np.empty((0, task.dimension))
        self.values = np.empty((0, len(task.problem.system.names)))
        self.g = np.empty(0)
        #: Entered around each round of runs, with their number.
        self.timing: Callable[[int], AbstractContextManager[object]] = nullcontext

    def __len__(self) -> int:
        return len(self.u)

    def run(self, u: Array) -> Array:
        """Run the model and give the system's values. If the budget ends first, keep what it allows and raise."""
        allowed = u[: max(self._limit - self._task.calls, 0)]
        if len(allowed):
            with self.timing(len(allowed)):
                self._keep(allowed, self._task.components(allowed))
        if len(allowed) < len(u):
            raise BudgetSpent(f"max_calls was reached after {self._task.calls:,} calls. Raise it.")
        return self.g[len(self) - len(u) :]

    def retry(self, lost: Array, rng: np.random.Generator) -> None:
        """Run points right beside these lost ones, until each has a neighbour that finished or a few that did not."""
        for _ in range(_RETRIES):
            lost = lost[np.isnan(self.run(lost + _NUDGE * unit(rng.standard_normal(lost.shape))))]

    def likeliest_failure(self) -> Array:
        """The failed run nearest the origin; if none has failed, the run with the least g."""
        if not (self.g <= 0).any():
            return self.u[np.nan_to_num(self.g, nan=np.inf).argmin()]
        return self.u[np.where(self.g <= 0, (self.u**2).sum(axis=1), np.inf).argmin()]

    def lost_by_chance(self) -> Array:
        """Whether each run was lost although one right beside it finished."""
        flags, finished = np.isnan(self.g), self.u[~np.isnan(self.g)]
        flags[flags] = distances(self.u[flags], finished).min(axis=1, initial=np.inf) < 2.5 * _NUDGE
        return flags

    def adopt_earlier(self) -> None:
        """Take over earlier steps' runs; of a sampler's many, a spread of those nearest the limit state."""
        x, values = self._task.known_runs()
        if self._task.stand_in or not len(x):
            return
        u, g = self._task.transform.to_u(x), self._task.problem.system.combine(values)
        usable = np.flatnonzero(np.isfinite(u).all(axis=1) & np.isfinite(g))
        if len(x) > _FEW_EARLIER:  # a root-finder's last runs differ by rounding alone, and would set the scale of g
            usable = usable[np.abs(g[usable]) >= 1e-4 * np.abs(g[usable[:10]]).max(initial=0)]
        most = len(x) if len(x) <= _FEW_EARLIER else min(40 + 2 * self._task.dimension, _FEW_EARLIER)
        rows = usable[np.argsort(np.abs(g[usable]), kind="stable")[: 4 * most]]
        # In the order in which they were run, a first design comes first, and sets the scale of g.
        chosen = np.sort(rows[spread_out(u[rows], most, _LEAST_GAP)])
        self._keep(u[chosen], values[chosen])

    def _keep(self, u: Array, values: Array) -> None:
        self.u, self.values = np.vstack([self.u, u]), np.vstack([self.values, values])
        self.g = self._task.problem.system.combine(self.values)

    def of_limit_state(self, column: int) -> tuple[Array, Array]:
        """The points and finite values to fit. Lost runs and collapses are left out; other infinities are capped."""
        values = self.values[:, column]
        finite = np.isfinite(values)
        cap = np.abs(values[finite][:5]).max(initial=0) or 1.0
        usable = finite | (np.isinf(values) & (self.g > -np.inf))
        return self.u[usable], np.where(finite, values, np.copysign(cap, values))[usable]
