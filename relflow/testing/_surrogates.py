"""The contract of a surrogate."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arrays import Array
from .._execution.runner import Runner
from .._execution.tally import Tally
from .._history import History
from .._solve import Setting, solve
from .._step import read_step
from .._surrogate import Surrogate
from .._task import Task
from ._common import check_documented, standard_problem

_LIMIT_STATE = "2.5 - X + 0.05*Y^2"


def check_surrogate(name: str, *, plugins: Iterable[object] = (), **options: Any) -> None:
    """Assert that a surrogate learns a gentle parabola repeatably, with true derivatives, and serves FORM."""
    problem, spec = standard_problem(_LIMIT_STATE, plugins), {"type": name, **options}
    check_documented(name, problem._registry.get("surrogates", name))
    train, test = np.split(np.random.default_rng(0).uniform(-3, 3, (100, 2)), [80])
    with Runner(jobs=1) as runner:
        step = read_step({"method": "form", "surrogate": spec}, problem._registry)
        task = Task(step, History(problem), Tally(), Setting(runner, 0))
        first, second = (_trained(task.new_surrogate(spec), train, task.g(train)) for _ in range(2))
        truth = task.g(0.8 * test)
    predicted = first.predict(0.8 * test)
    assert predicted.shape == truth.shape, f"{name}: predict must give one value for each row."
    assert np.abs(predicted - truth).max() < 0.1, f"{name} did not learn a parabola from 80 points."
    assert (second.predict(0.8 * test) == predicted).all(), f"{name} is not repeatable. Draw only from task.rng."
    spread = first.spread(test)
    assert spread is None or (spread.shape == truth.shape and (spread >= 0).all()), f"{name}: spread is malformed."
    _check_derivatives(name, first, 0.8 * test[:3])
    beta = solve(problem, "form", surrogate=spec, max_calls=200).beta
    assert beta is not None and abs(beta - 2.5) < 0.05, f"FORM on {name} gave β = {beta}, where it is 2.5."


def _trained(surrogate: Surrogate, u: Array, g: Array) -> Surrogate:
    surrogate.fit(u[:40], g[:40])
    surrogate.fit(u, g)
    return surrogate


def _check_derivatives(name: str, surrogate: Surrogate, u: Array) -> None:
    for order in ("gradient", "hessian"):
        own, by_differences = getattr(surrogate, order)(u), getattr(Surrogate, order)(surrogate, u)
        assert own.shape == by_differences.shape and np.allclose(own, by_differences, rtol=0, atol=0.01), (
            f"{name}: {order} is not the derivative of predict."
        )
