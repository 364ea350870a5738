"""An update as a result: its figures, its plots, and the problem for later steps."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from relflow import Array, Plot, Problem, Result, Series

from .joint import Joint
from .update import Update

_DRAWS_SHOWN = 400
_MOST_PLOTS = 8


def as_result(problem: Problem, update: Update) -> Result:
    result = Result(details=_details(update), plots=_plots(problem, update), problem=_updated(problem, update.joint))
    return result.replace(handover={"draws": dict(zip(update.joint.names, update.draws.T, strict=True))})


def _updated(problem: Problem, joint: Joint) -> Problem:
    """Correlations are restated between normal scores, which leaves the others' joint distribution as it is."""
    others = problem.declared_dependence.among({*problem.declared, *problem.uncertain} - {*joint.names})
    names = [*others.correlated, *joint.names]
    matrix = scipy.linalg.block_diag(others.normal(list(others.correlated)), joint.correlation)
    dependence = others.spec()
    if len(joint.names) > 1:
        dependence["correlation"] = {"kind": "normal", "variables": names, "matrix": matrix}
    return problem.replace(parameters={**(problem.spec["parameters"] or {}), **joint.marginals}, **dependence)


def _details(update: Update) -> dict[str, Any]:
    names, draws = update.joint.names, update.draws
    count = len(update.posterior.likelihood.observed)
    emulated = (runs := update.posterior.likelihood.prediction.runs) is not None and runs.emulator is not None
    return {
        "summary": f"Updated {', '.join(names)} from {count:,} observation{'s' * (count != 1)}."
        + (" A polynomial in the parameters was fitted to the model, and checked against it." if emulated else ""),
        "posterior": {name: _marginal(x) for name, x in zip(names, draws.T, strict=True)},
        "covariance": _table(names, np.cov(draws.T)),
        "correlation": _table(names, np.corrcoef(draws.T)),
        **_best_fit(update),
        "chain": update.chain.summary(),
    }


def _marginal(draws: Array) -> dict[str, float]:
    mean, std = draws.mean(), draws.std(ddof=1)
    low, median, high = np.quantile(draws, [0.025, 0.5, 0.975])
    skewness = np.mean(((draws - mean) / std) ** 3)
    return {"mean": mean, "std": std, "skewness": skewness, "low": low, "median": median, "high": high}


def _table(names: Sequence[str], matrix: Array) -> dict[str, dict[str, float]]:
    rows = zip(names, np.atleast_2d(matrix), strict=True)
    return {name: dict(zip(names, row, strict=True)) for name, row in rows}


def _best_fit(update: Update) -> dict[str, Any]:
    if update.best_fit is None:
        return {"maximum_likelihood": None, "log_likelihood": None}
    values = update.posterior.prior.values(update.best_fit.point[None])
    best = {name: values[name].item() for name in update.posterior.likelihood.prediction.parameters}
    return {"maximum_likelihood": best, "log_likelihood": update.best_fit.height}


def _plots(problem: Problem, update: Update) -> list[Plot]:
    names = update.joint.names
    plots = [_density(problem, update, index) for index in range(min(len(names), _MOST_PLOTS))]
    if len(names) > 1:
        first, second = divmod(int(np.argmax(np.abs(np.triu(update.joint.correlation, 1)))), len(names))
        shown = update.draws[np.linspace(0, len(update.draws) - 1, _DRAWS_SHOWN).astype(int)]
        points = Series("posterior draws", shown[:, first], shown[:, second], "points")
        plots.append(Plot("The most strongly correlated parameters", names[first], names[second], [points]))
    return plots


def _density(problem: Problem, update: Update, index: int) -> Plot:
    name, draws = update.joint.names[index], update.draws[:, index]
    low, high = np.quantile(draws, [0.001, 0.999])
    counts, edges = np.histogram(draws, np.linspace(low, high, 41))
    x = (edges[1:] + edges[:-1]) / 2
    series = [
        Series("chain", x, counts / len(draws) / np.diff(edges), "points"),
        Series("posterior", x, update.joint.marginals[name].pdf(x)),
    ]
    if name in update.posterior.prior.stated:
        series.append(Series("prior", x, problem.uncertain[name].pdf(x)))
    return Plot(f"Posterior of {name}", name, "density", series)
