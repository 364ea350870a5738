"""The runs of the true model that a surrogate learns from."""

import numpy as np

from relflow import Array, BudgetSpent, Task

from .geometry import distances

#: A lost run with a finished one this close, in standard deviations, was lost by chance and not for where it lay.
NEAR = 0.15


class Runs:
    def __init__(self, task: Task) -> None:
        self._task = task
        self.u = np.empty((0, task.dimension))
        self.values = np.empty((0, len(task.problem.system.names)))

    def __len__(self) -> int:
        return len(self.u)

    @property
    def g(self) -> Array:
        return self._task.problem.system.combine(self.values)

    def run(self, u: Array) -> Array:
        """Run the model and give the system's values. If the budget ends first, keep what it allows and raise."""
        allowed = u[: self._task.calls_left]
        if len(allowed):
            self.keep(allowed, self._task.components(allowed))
        if len(allowed) < len(u):
            raise BudgetSpent(f"max_calls was reached after {self._task.calls:,} calls.")
        return self.g[len(self) - len(u) :]

    def keep(self, u: Array, values: Array) -> None:
        self.u, self.values = np.vstack([self.u, u]), np.vstack([self.values, values])

    def lost_together(self) -> Array:
        """The lost runs that may mark a region where the model gives no answer."""
        lost = np.isnan(self.g)
        return self.u[lost]
