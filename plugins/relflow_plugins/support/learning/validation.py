"""How well a surrogate predicts runs that it was not fitted to."""

from typing import Any

import numpy as np

from relflow import Array, Surrogate, Task

from .kriging import Kriging
from .posterior import predicted
from .runs import Runs
from .weighting import nearness_weights

_FOLDS = 4


def cross_validated_error(task: Task, surrogate: Surrogate, runs: Runs, column: int) -> float | None:
    """The root mean square error at runs left out, chiefly those near the limit state, over the spread of g."""
    u, g = runs.of_limit_state(column)
    if isinstance(surrogate, Kriging):
        g = surrogate.model.g
    if len(g) < 2 * _FOLDS or g.min() == g.max():
        return None
    guesses = surrogate.model.left_out() if isinstance(surrogate, Kriging) else _by_folds(task, u, g)
    size = np.abs(g).max()
    errors = np.clip((guesses - g) / size, -1e100, 1e100) / np.std(g / size)
    return float(np.sqrt(np.average(errors**2, weights=nearness_weights(g))))


def describe_surrogates(task: Task, surrogates: list[Surrogate], runs: Runs) -> dict[str, Any]:
    """The entries of ``details``. For a system the error is that of its worst limit state."""
    errors = [cross_validated_error(task, surrogate, runs, column) for column, surrogate in enumerate(surrogates)]
    return {
        "surrogate": task.surrogate or "kriging",
        "training_points": len(runs),
        "cross_validated_error": max((error for error in errors if error is not None), default=None),
    }


def _by_folds(task: Task, u: Array, g: Array) -> Array:
    guesses = np.empty(len(g))
    for fold in range(_FOLDS):
        held = np.arange(len(g)) % _FOLDS == fold
        surrogate = task.new_surrogate("kriging")
        surrogate.fit(u[~held], g[~held])
        guesses[held] = predicted(surrogate, u[held])
    return guesses
