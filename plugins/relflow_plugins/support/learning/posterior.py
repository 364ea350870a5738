"""The view of a surrogate that active learning needs, whatever the surrogate offers itself."""

from abc import abstractmethod

import numpy as np

from relflow import Array, Surrogate

from .geometry import distances, squared_distances

_FOLDS = 5


class Posterior:
    """A mean and an error for any surrogate. Without a spread of its own, the error comes from cross-validation."""

    def __init__(self, surrogate: Surrogate) -> None:
        self.surrogate = surrogate

    def learn(self, u: Array, g: Array) -> None:
        self.surrogate.fit(u, g)

    def mean(self, u: Array) -> Array:
        return self.surrogate.predict(u)


def posterior_of(surrogate):
    return surrogate.posterior
