"""What the tests of the samplers share."""

import numpy as np
import pytest
from scipy.special import ndtr

import relflow
from textbook import normal

SAMPLERS = [
    "monte_carlo",
    "importance_sampling",
    "asymptotic_importance_sampling",
    "cross_entropy",
    "line_sampling",
    "directional_sampling",
    "subset_simulation",
]
each_sampler = pytest.mark.parametrize("method", SAMPLERS)
each_rare_event_sampler = pytest.mark.parametrize("method", SAMPLERS[1:])


def tail(beta):
    return float(ndtr(-beta))


def assert_right(result, pf):
    """Within twice the interval's reach, which a sound sampler misses about once in ten thousand runs."""
    assert result.status == "ok", result.warnings
    low, high = result.interval
    assert low**2 / result.pf <= pf <= high**2 / result.pf, result


def many(count, limit_state):
    return relflow.Problem({f"x{index}": normal() for index in range(count)}, limit_state)


def unit_sum(start, stop):
    """A standard normal variable made of several of those of ``many``."""
    return f"({' + '.join(f'x{index}' for index in range(start, stop))}) / sqrt({stop - start})"


def recorded(function, vectorized=True):
    """A model of X and Y, and the list to which it adds each batch of points."""
    batches = []

    def model(X, Y):
        batches.append(np.column_stack([X, Y]))
        return function(X, Y)

    spec = {"type": "python", "function": model, "vectorized": vectorized}
    return relflow.Problem({"X": normal(), "Y": normal()}, model=spec), batches
