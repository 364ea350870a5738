"""The surrogates of all the limit states, in the form that another solver takes in place of the model."""

from collections.abc import Sequence

import numpy as np

from relflow import Array, Surrogate

from ..learning.belief import Belief
from ..learning.posterior import predicted


class StandIn:
    """With a ``belief``, it collapses and gives no answer where the model was seen to."""

    def __init__(self, surrogates: Sequence[Surrogate], belief: Belief | None = None) -> None:
        self._surrogates, self._belief = surrogates, belief

    def __call__(self, u: Array) -> Array:
        values = np.column_stack([predicted(surrogate, u) for surrogate in self._surrogates])
        if self._belief:
            values[self._belief.is_lost(u)] = np.nan
            values[self._belief.collapses(u)] = -np.inf
        return values

    def gradient(self, u: Array) -> Array:
        return np.stack([surrogate.gradient(u) for surrogate in self._surrogates], axis=1)

    def hessian(self, u: Array) -> Array:
        return np.stack([surrogate.hessian(u) for surrogate in self._surrogates], axis=1)
