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


def _slopes(prediction: Prediction, values: Values, scores: Array) -> Array:
    slopes = np.empty_like(scores)
    for column, step in enumerate(_STEP * np.eye(len(scores))[:, :, None, None]):
        ahead, behind = (prediction(values, list(scores + side * step))[0] for side in (1, -1))
        slopes[column] = (ahead - behind) / (2 * _STEP)
    return slopes
