"""Pystra's entries, on NumPy functions of whole blocks."""

import warnings
from typing import Any

import pystra as ra
from problem_sets import Spec, as_function, correlation_matrix
from pystra import active_learning as learning

warnings.simplefilter("ignore")


def monte_carlo(problem: Spec, samples: int, seed: int) -> dict[str, Any]:
    options = ra.SimulationOptions(n_samples=samples, block_size=10_000, target_cov=1e-9)
    return _answer(ra.CrudeMonteCarlo(*_posed(problem), options=options, rng=seed))


def form(problem: Spec, seed: int) -> dict[str, Any]:
    return _answer(ra.FORM(*_posed(problem)))


def subset_simulation(problem: Spec, samples: int, seed: int) -> dict[str, Any]:
    return _answer(ra.SubsetSimulation(*_posed(problem), options=ra.SimulationOptions(n_samples=samples), rng=seed))


def pc_kriging(problem: Spec, seed: int) -> dict[str, Any]:
    """PC-Kriging with subset simulation, stopped on the bounds and the stability of β."""
    stop = learning.AllCriteria(criteria=(learning.BetaBounds(consecutive=2), learning.BetaStability(consecutive=2)))
    estimator = learning.SubsetSimulationEstimator(n_samples=10_000)
    return _answer(
        ra.ActiveLearning(
            *_posed(problem), surrogate="pc_kriging", estimator=estimator, stopping_criterion=stop, rng=seed
        )
    )


def _answer(analysis: Any) -> dict[str, Any]:
    try:
        result = analysis.run()
    except (ra.PystraError, ValueError, ArithmeticError, RuntimeError):
        return {"pf": None, "calls": None, "ok": False}
    converged = bool(getattr(result, "converged", True))
    return {"pf": result.failure_probability, "calls": int(result.n_limit_state_evaluations), "ok": converged}


def _posed(problem: Spec) -> tuple[ra.StochasticModel, ra.LimitState]:
    model = ra.StochasticModel()
    for name, variable in problem["variables"].items():
        model.add_variable(_marginal(name, **variable))
    if problem["correlation"]:
        model.set_correlation(correlation_matrix(problem))
    return model, ra.LimitState(as_function(problem))


def _marginal(name: str, dist: str, **given: float) -> ra.Distribution:
    if dist == "exponential":
        return ra.ShiftedExponential(name, given["mean"], given["mean"])
    return {"normal": ra.Normal, "lognormal": ra.Lognormal, "gumbel": ra.Gumbel, "uniform": ra.Uniform}[dist](
        name, **given
    )
