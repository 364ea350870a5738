"""Finds the posterior's peak, and any rivals to it."""

import numpy as np

from relflow import Array, MethodError

from .emulator import term_count
from .peak import Peak, climb
from .posterior import Posterior

_TRIALS = 64
_CLIMBS = 5
_MOST_ROUNDS = 20
#: A model is run this many standard deviations around the peak, on average.
_REACH = 1.5


def peaks(posterior: Posterior, rng: np.random.Generator) -> list[Peak]:
    """The peaks uphill of several starts, the one with the most probability first."""
    start = posterior.prior.start
    scatter = np.where(np.arange(len(start)) < len(posterior.prior.stated), 1.5, 1 + 2 * np.abs(start))
    trials = np.vstack([start, start + scatter * rng.standard_normal((_TRIALS, len(start)))])
    heights = posterior(trials)
    if not (usable := np.flatnonzero(np.isfinite(heights))).size:
        raise _impossible(posterior)
    climbed = [climb(posterior, trials[index]) for index in dict.fromkeys([np.argmax(heights), *usable[:_CLIMBS]])]
    top = max(peak.height for peak in climbed)
    return sorted(climbed, key=lambda peak: (peak.found and peak.height > top - 10, peak.log_mass), reverse=True)


def chase(posterior: Posterior, rng: np.random.Generator) -> Peak:
    """For a costly model: fit a quadratic to runs around the current guess, climb on that, and repeat."""
    start, stated = posterior.prior.start, len(posterior.prior.stated)
    widths = np.where(np.arange(len(start)) < stated, 0.5, 0.1 * np.where(start == 0, 1, np.abs(start)))
    guess = Peak(start, np.diag(widths), _true_height(posterior, start), False)
    if not np.isfinite(guess.height):
        raise _impossible(posterior)
    lost = 0
    for _ in range(_MOST_ROUNDS):
        emulate(posterior, guess.point, guess.root, 2, rng)
        peak = climb(posterior, guess.point)
        if peak.found and peak.distance(guess.point) < 1.5 and _alike(peak.root, guess.root):
            return peak
        if (lost := 0 if peak.found else lost + 1) == 3:
            break
        guess = _towards(posterior, guess, peak)
    return peak


def emulate(posterior: Posterior, centre: Array, root: Array, degree: int, rng: np.random.Generator) -> None:
    prediction = posterior.likelihood.prediction
    offsets = rng.standard_normal((term_count(len(prediction.through_model), degree) + 1, len(centre)))
    offsets *= _REACH / np.sqrt((offsets**2).mean(axis=0))
    prediction.emulate(posterior.prior.values(centre + np.vstack([offsets, -offsets]) @ root.T), degree)


def _towards(posterior: Posterior, guess: Peak, peak: Peak) -> Peak:
    """As far towards the emulator's peak as the true model bears out."""
    for share in 0.3 ** np.arange(6):
        point = guess.point + share * (peak.point - guess.point)
        if (height := _true_height(posterior, point)) > guess.height - 1:
            return Peak(point, peak.root if peak.found else guess.root, height, False)
    return Peak(guess.point, guess.root / 4, guess.height, False)


def _true_height(posterior: Posterior, point: Array) -> float:
    runs = posterior.likelihood.prediction.runs
    assert runs
    with runs.unemulated():
        return float(posterior(point[None])[0])


def _alike(root: Array, other: Array) -> bool:
    return bool(np.abs(np.log(np.linalg.svd(np.linalg.solve(other, root), compute_uv=False))).max() < 0.7)


def _impossible(posterior: Posterior) -> MethodError:
    with np.errstate(all="ignore"):
        rows = posterior.likelihood.rows(posterior.prior.values(posterior.prior.start[None]))[0]
    return MethodError(
        f"Observation {np.argmin(np.isfinite(rows)) + 1} is impossible, or its prediction undefined, for every value "
        "of the parameters that was tried. Check that row, and give the parameters better starting values or priors."
    )
