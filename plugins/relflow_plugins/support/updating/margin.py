"""How far each prediction lies from its observation, in standard deviations of all that scatters.

Variables that the table does not record scatter too. They are averaged out by the Hasofer–Lind iteration, for all
observations at once. That is exact if they enter linearly and are normal, or if one of them is the only scatter.
"""

from dataclasses import dataclass

import numpy as np

from relflow import Array

from .prediction import Prediction, Values

_MOST_ITERATIONS = 20
_STEP = 1e-3
_LONGEST_MOVE, _FARTHEST = 3.0, 12.0
_PROBED_SCORES = np.arange(-3.0, 4.0)


@dataclass(frozen=True)
class Margin:
    """The prediction falls short of the observation with probability Φ(−index), and has density φ(index)/scale."""

    index: Array
    scale: Array
    approximate: bool = False


def margin(prediction: Prediction, values: Values, observed: Array, error: Array) -> Margin:
    shape = (len(next(iter(values.values()))), len(observed))
    scores = np.zeros((len(prediction.unrecorded), *shape))
    predicted, sigma = prediction(values, list(scores))
    variance = np.broadcast_to(np.where(sigma >= 0, sigma**2 + error**2, np.nan), shape)
    if not len(scores):
        return Margin((predicted - observed) / np.sqrt(variance), np.sqrt(variance))
    for iteration in range(_MOST_ITERATIONS):
        slopes = _slopes(prediction, values, scores)
        scale = np.sqrt(variance + (slopes**2).sum(axis=0))
        index = (predicted - observed - (slopes * scores).sum(axis=0)) / scale
        wanted = np.clip(-index * slopes / scale, -_FARTHEST, _FARTHEST) - scores
        if not (np.abs(wanted) > 1e-6).any():
            break
        move = np.clip(wanted, -_LONGEST_MOVE, _LONGEST_MOVE)
        scores, on_tangent = scores + move, predicted + (slopes * move).sum(axis=0)
        predicted = prediction(values, list(scores))[0]
        if iteration == 0 and not (np.abs(predicted - on_tangent) > 1e-9 * scale).any():
            return Margin(index, scale)
    several = len(scores) > 1 or bool((variance > 0).any())
    return Margin(index, scale, several or bool((np.abs(wanted) > 1e-3).any()))


def averages_exactly(prediction: Prediction, values: Values, observed: Array, error: Array) -> bool:
    """Whether ``margin`` is exact. Its iteration follows one path, and is blind to a variable with no slope there."""
    found, count = margin(prediction, values, observed, error), len(prediction.unrecorded)
    if found.approximate or not count:
        return not found.approximate
    slack = 1e-6 * found.scale
    # The uneven last direction shows products of variables, which vanish along the axes.
    for direction in [*np.eye(count), 1 / np.sqrt(np.arange(1, count + 1))]:
        predicted, sigma = _along(prediction, values, direction, found.scale.shape)
        if count == 1 and not sigma.any() and not error.any():
            rises = np.diff(predicted, axis=0)
            inexact = (rises > slack).any(axis=0) & (rises < -slack).any(axis=0)
        else:
            inexact = (np.abs(np.diff(predicted, 2, axis=0)) > slack).any(axis=0) | (np.ptp(sigma, axis=0) > slack)
        if inexact.any():
            return False
    return True


def _along(prediction: Prediction, values: Values, direction: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The prediction and σ at evenly spaced scores of the unrecorded variables, stacked along a new first axis."""
    found = [prediction(values, [np.full(shape, score * share) for share in direction]) for score in _PROBED_SCORES]
    predicted, sigma = (np.array([np.broadcast_to(one, shape) for one in part]) for part in zip(*found, strict=True))
    return predicted, sigma


def _slopes(prediction: Prediction, values: Values, scores: Array) -> Array:
    slopes = np.empty_like(scores)
    for column, step in enumerate(_STEP * np.eye(len(scores))[:, :, None, None]):
        ahead, behind = (prediction(values, list(scores + side * step))[0] for side in (1, -1))
        slopes[column] = (ahead - behind) / (2 * _STEP)
    return slopes
