"""Conditions a Gaussian vector on being positive, by expectation propagation.

Minka (2001); Rasmussen and Williams (2006), section 3.6. Each inequality turns into a noisy observation.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array

#: How far an inequality may be broken, as a variance relative to the entry's own.
_SLACK = 1e-6
_SWEEPS = 25


@dataclass(frozen=True)
class Sites:
    """Observations of the entries ``rows`` that say as much as the inequalities do."""

    rows: Array
    values: Array
    variances: Array
    log_probability: float


def positive(mean: Array, covariance: Array) -> Sites:
    std = np.sqrt(np.maximum(covariance.diagonal(), 1e-200))
    rows = np.flatnonzero(mean < 3.5 * std)
    if not len(rows):
        return Sites(rows, mean[rows], mean[rows], 0.0)
    std = std[rows]
    correlation = np.clip(covariance[np.ix_(rows, rows)] / std / std[:, None], -1, 1)
    precision, pull, log_probability = _propagate(np.maximum(mean[rows] / std, -30), correlation)
    felt = precision > 1e-3
    values = mean[rows[felt]] + std[felt] * pull[felt] / precision[felt]
    return Sites(rows[felt], values, std[felt] ** 2 / precision[felt], log_probability)


def _propagate(offset: Array, correlation: Array) -> tuple[Array, Array, float]:
    precision, pull = np.zeros(len(offset)), np.zeros(len(offset))
    previous, log_probability = np.inf, float(scipy.special.log_ndtr(offset).sum())
    for sweep in range(_SWEEPS):
        root = np.sqrt(precision)
        factor, trouble = scipy.linalg.lapack.dpotrf(np.eye(len(root)) + correlation * root * root[:, None], lower=True)
        if trouble:
            break
        white = scipy.linalg.lapack.dtrtrs(factor, correlation * root[:, None], lower=True)[0]
        variance = np.maximum(1 - np.einsum("ij,ij->j", white, white), 1e-12)
        mean = correlation @ pull - (white @ pull) @ white
        # The cavity: what is known of each entry without its own inequality.
        cavity = np.maximum(1 / variance - precision, 1.0)
        centre = (mean / variance - pull) / cavity
        new_precision, new_pull, logs = _match(offset, centre, 1 / cavity)
        each = np.log1p(precision / cavity) + (centre * cavity * (precision * centre - 2 * pull) - pull**2) / (
            precision + cavity
        )
        log_probability = float(logs.sum() - np.log(factor.diagonal()).sum() + (pull @ mean + each.sum()) / 2)
        if sweep > 2 and abs(log_probability - previous) < 0.02:
            break
        previous = log_probability
        # All sites move at once, which overshoots unless damped.
        precision, pull = (precision + new_precision) / 2, (pull + new_pull) / 2
    return precision, pull, min(log_probability, float(scipy.special.log_ndtr(offset.min())))


def _match(offset: Array, centre: Array, variance: Array) -> tuple[Array, Array, Array]:
    """The observation that gives each entry the mean and variance of its truncated law, and the mass kept."""
    spread = np.sqrt(variance + _SLACK)
    z = np.maximum((centre + offset) / spread, -30)
    logs = scipy.special.log_ndtr(z)
    hazard = np.exp(-(z**2) / 2 - logs) / np.sqrt(2 * np.pi)
    shrink = np.clip(hazard * (z + hazard) * variance / spread**2, 0, 0.999)
    precision = shrink / (1 - shrink) / variance
    return precision, centre * precision + hazard / spread / (1 - shrink), logs
