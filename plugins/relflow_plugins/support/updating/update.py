"""One update from start to end: the peak, the checks, the chain and the fitted posterior."""

from dataclasses import dataclass

import numpy as np

from relflow import Array, InputError, MethodError, Task

from . import review, search
from .chain import Chain, sample
from .emulator import term_count
from .joint import Joint
from .likelihood import likelihood_of
from .peak import Peak, climb
from .posterior import Posterior
from .prediction import Prediction
from .prior import Prior
from .setup import Setup

_CHECKS = 8
#: The scatter of the emulator's error in the log-likelihood. A constant error would not matter.
_EMULATOR_TOLERANCE = 0.05
_MOST_TERMS = 300


@dataclass(frozen=True)
class Update:
    posterior: Posterior
    chain: Chain
    draws: Array
    joint: Joint
    #: The maximum of the likelihood in the prior's coordinates, if there is one.
    best_fit: Peak | None
    doubts: list[str]
    remarks: list[str]


def update(task: Task, setup: Setup) -> Update:
    posterior, rng = _posterior(task, setup), task.rng()
    emulated = task.costly and bool(posterior.likelihood.prediction.through_model)
    peaks = [search.chase(posterior, rng)] if emulated else search.peaks(posterior, rng)
    lacking = review.shortcomings(posterior, peaks[0])
    review.require_scatter(posterior, peaks[0])
    chain, doubts = sample(posterior, peaks[0], setup.options.samples, rng), review.rivals(posterior, peaks)
    if emulated:
        chain, doubts = _on_faithful_emulator(posterior, chain, setup.options.samples, rng)
    draws = posterior.parameters(chain.draws)
    doubts += review.chain_doubts(posterior, chain, draws) + review.conflicts(posterior, chain)
    best_fit = None if lacking else _best_fit(posterior, peaks[0])
    joint = Joint(posterior.prior.axes, draws)
    doubts += _attach_exact_density(task, posterior, joint, chain)
    # A proof test is meant to be one-sided, and is no cause for doubt.
    remarks, doubts = (lacking, doubts) if review.one_sided(posterior) else ([], lacking + doubts)
    return Update(posterior, chain, draws, joint, best_fit, doubts, remarks)


def _posterior(task: Task, setup: Setup) -> Posterior:
    prediction = Prediction(task, setup)
    for name in setup.flat:
        if name not in prediction.parameters:
            raise MethodError(f"The observations cannot identify {name}, as the likelihood does not use it.")
    if not prediction.parameters:
        raise MethodError(
            "There is nothing to update: the likelihood uses no uncertain parameter. "
            "Give one a distribution under `parameters`, or list it under `flat`."
        )
    if not prediction.unrecorded and not setup.options.sigma and not setup.error.all():
        raise InputError("nothing allows for scatter in the observations. Give `sigma` or `measurement_error`.")
    prior = Prior(task, setup, prediction.parameters)
    posterior = Posterior(prior, likelihood_of(prediction, setup))
    prior.floors = _floors(posterior, setup)
    return posterior


@np.errstate(all="ignore")
def _floors(posterior: Posterior, setup: Setup) -> dict[str, float]:
    """For each flat spread, the variance that the observations would have without it, in units of that spread."""
    prior, floors = posterior.prior, {}
    start = prior.values(prior.start[None])
    for name in prior.spreads & set(prior.flat):
        if posterior.likelihood.prediction.unrecorded or setup.error.any():
            low, high = (_variance(posterior, start | {name: share * start[name]}) for share in (1e-4, 1))
            floor = float(start[name].item() ** 2 * (low - 1e-8 * high) / (high - low))
            floors[name] = floor if floor > 1e-6 * start[name].item() ** 2 else 0.0
    return {name: floor for name, floor in sorted(floors.items()) if 0 < floor < np.inf}


def _variance(posterior: Posterior, values: dict[str, Array]) -> np.float64:
    return np.mean(posterior.likelihood.margin(values).scale ** 2)


def _best_fit(posterior: Posterior, peak: Peak) -> Peak | None:
    prior, prediction = posterior.prior, posterior.likelihood.prediction
    best = climb(posterior.log_likelihood, peak.point)
    # The maximum may lie on an edge, such as σ = 0, or along a parameter that the likelihood does not use.
    level = best.found or climb(posterior.log_likelihood, best.point).height < best.height + 1e-5
    trusted = prediction.runs is None or prediction.runs.trusts(prior.values(best.point[None]))
    return best if level and trusted else None


def _on_faithful_emulator(
    posterior: Posterior, chain: Chain, count: int, rng: np.random.Generator
) -> tuple[Chain, list[str]]:
    """Raises the emulator's degree, and samples again, until fresh runs of the model agree with it."""
    degrees = iter(_degrees(posterior))
    while not (error := _emulator_error(posterior, chain, rng)) < _EMULATOR_TOLERANCE:
        if chain.lost or (degree := next(degrees, None)) is None:
            return chain, [
                f"The chain ran on a polynomial in place of the model, and the log-likelihoods differ by {error:.2g}. "
                "Narrow the priors, print the model's outputs with more digits, or make the model vectorized."
            ]
        _emulate_around(posterior, chain, degree, rng)
        chain = sample(posterior, climb(posterior, np.median(chain.draws, axis=0)), count, rng)
    return chain, []


def _attach_exact_density(task: Task, posterior: Posterior, joint: Joint, chain: Chain) -> list[str]:
    """Later steps may use the exact density only if it needs no more runs of the model."""
    prediction, rng = posterior.likelihood.prediction, task.rng(1)
    joint.exact = posterior.log_pdf
    if (
        prediction.runs is None
        or prediction.runs.emulator
        or not prediction.through_model + prediction.unrecorded_in_model
    ):
        if prediction.runs:
            prediction.runs.release()
        return []
    log_ratios = joint.log_ratio(joint.draw(rng, 2000))
    for degree in [] if prediction.unrecorded_in_model else _degrees(posterior):
        _emulate_around(posterior, chain, degree, rng)
        if _emulator_error(posterior, chain, rng) < _EMULATOR_TOLERANCE:
            prediction.runs.release()
            return []
    joint.exact, weights = None, np.exp(log_ratios - log_ratios.max())
    if weights.mean() ** 2 > 0.8 * (weights**2).mean():
        return []
    return ["The posterior is curved, and later steps get only its marginals and correlations. Add observations."]


def _degrees(posterior: Posterior) -> list[int]:
    size = len(posterior.likelihood.prediction.through_model)
    return [degree for degree in (3, 4, 6) if term_count(size, degree) <= _MOST_TERMS]


def _emulate_around(posterior: Posterior, chain: Chain, degree: int, rng: np.random.Generator) -> None:
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(chain.draws.T)))
    search.emulate(posterior, chain.draws.mean(axis=0), axes * np.sqrt(np.abs(variances)), degree, rng)


@np.errstate(all="ignore")
def _emulator_error(posterior: Posterior, chain: Chain, rng: np.random.Generator) -> float:
    runs, points = posterior.likelihood.prediction.runs, rng.choice(chain.draws, _CHECKS, replace=False)
    assert runs
    with runs.unemulated():
        true = posterior.log_likelihood(points)
    return float(np.std(true - posterior.log_likelihood(points)))
