"""OpenTURNS' entries: symbolic functions where the formula is known, large blocks, and its own threads."""

from typing import Any

import numpy as np
import openturns as ot
from problem_sets import Spec, as_function, correlation_matrix

ot.Log.Show(ot.Log.NONE)
_BLOCK = 10_000


def monte_carlo(problem: Spec, samples: int, seed: int) -> dict[str, Any]:
    ot.RandomGenerator.SetSeed(seed)
    event, _ = _event(problem, _symbolic(problem))
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(_BLOCK)
    algorithm.setMaximumOuterSampling(samples // _BLOCK)
    algorithm.setMaximumCoefficientOfVariation(-1)
    algorithm.run()
    return {"pf": algorithm.getResult().getProbabilityEstimate(), "calls": samples}


def form(problem: Spec, hidden: bool, seed: int) -> dict[str, Any]:
    function = _black_box(problem) if hidden else _symbolic(problem)
    event, joint = _event(problem, function)
    optimiser = ot.AbdoRackwitz()
    optimiser.setStartingPoint(joint.getMean())
    algorithm = ot.FORM(optimiser, event)
    try:
        algorithm.run()
        pf = algorithm.getResult().getEventProbability()
    except (RuntimeError, TypeError):
        pf = None
    return {"pf": pf, "calls": function.getEvaluationCallsNumber(), "ok": pf is not None}


def subset_simulation(problem: Spec, samples: int, seed: int) -> dict[str, Any]:
    ot.RandomGenerator.SetSeed(seed)
    function = _symbolic(problem)
    algorithm = ot.SubsetSampling(_event(problem, function)[0])
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(samples // 1000)
    algorithm.run()
    return {"pf": algorithm.getResult().getProbabilityEstimate(), "calls": function.getEvaluationCallsNumber()}


def _symbolic(problem: Spec) -> ot.Function:
    return ot.SymbolicFunction(list(problem["variables"]), [problem["limit_state"].replace("**", "^")])


def _black_box(problem: Spec) -> ot.Function:
    g, names = as_function(problem), list(problem["variables"])

    def on_sample(x: ot.Sample) -> np.ndarray:
        return g(**dict(zip(names, np.asarray(x).T, strict=True)))[:, None]

    return ot.PythonFunction(len(names), 1, func_sample=on_sample)


def _event(problem: Spec, function: ot.Function) -> tuple[ot.ThresholdEvent, ot.Distribution]:
    marginals = [_marginal(**variable) for variable in problem["variables"].values()]
    # OpenTURNS has no Nataf correction from a Pearson coefficient, so the coefficient goes to the copula as it is.
    copula = [ot.NormalCopula(ot.CorrelationMatrix(correlation_matrix(problem)))] if problem["correlation"] else []
    joint = ot.JointDistribution(marginals, *copula)
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0), joint


def _marginal(dist: str, **given: float) -> ot.Distribution:
    if dist == "uniform":
        return ot.Uniform(given["lower"], given["upper"])
    if dist == "exponential":
        return ot.Exponential(1 / given["mean"])
    if dist == "normal":
        return ot.Normal(given["mean"], given["std"])
    by_moments = {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma}[dist]
    return by_moments(given["mean"], given["std"]).getDistribution()
