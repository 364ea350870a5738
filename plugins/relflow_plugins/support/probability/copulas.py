"""The conditional distributions of three Archimedean copulas (Nelsen, An Introduction to Copulas, 2006).

They are written on normal scores and logarithms, so no probability is rounded to 1. Each copula is exchangeable:
the same formulas serve either order of its two variables.
"""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
import scipy

from relflow import Array

from .joint import Link
from .tails import log_exponential, normal_of_log_exponential

#: Below this logarithm, expm1 and log1p of a number are the number itself.
_LOG_TINY = -37.0


class Archimedean(Link):
    """``first`` and ``second`` are normal scores, and ``u`` is the score of the second given the first."""

    def __init__(self, names: Sequence[str], theta: float) -> None:
        self.names, self.theta = names, theta

    @abstractmethod
    def second(self, first: Array, u: Array) -> Array: ...

    @abstractmethod
    def conditioned(self, first: Array, second: Array) -> Array: ...

    @np.errstate(all="ignore")
    def to_scores(self, u: Array) -> Array:
        return np.column_stack([u[:, 0], self.second(u[:, 0], u[:, 1])])

    @np.errstate(all="ignore")
    def to_u(self, scores: Array) -> Array:
        return np.column_stack([scores[:, 0], self.conditioned(scores[:, 0], scores[:, 1])])


class Clayton(Archimedean):
    """Dependence among low values. With a, b and w the −ln of the three probabilities, all is explicit."""

    def second(self, first: Array, u: Array) -> Array:
        inner = _log_expm1(_log_log(u) - np.log1p(1 / self.theta))
        return _score(_log_log1p(inner + self.theta * np.exp(_log_log(first))) - np.log(self.theta))

    def conditioned(self, first: Array, second: Array) -> Array:
        return _score(self._log_excess(first, second) + np.log1p(1 / self.theta))

    def log_density(self, scores: Array) -> Array:
        a, b = -scipy.special.log_ndtr(scores.T)
        excess = np.exp(self._log_excess(*scores.T))
        return np.log1p(self.theta) + b + self.theta * (b - a) - (2 + 1 / self.theta) * excess

    def _log_excess(self, first: Array, second: Array) -> Array:
        return _log_log1p(_log_expm1(_log_log(second) + np.log(self.theta)) - self.theta * np.exp(_log_log(first)))


class Gumbel(Archimedean):
    """Dependence among high values. With d = ln(1 + (b/a)^θ)/θ, the conditional has w = a(eᵈ − 1) + (θ − 1)d."""

    def second(self, first: Array, u: Array) -> Array:
        log_a, log_w = _log_log(first), _log_log(u)
        # Both are upper bounds of d, and ln w is convex in ln d, so Newton's method descends to the root.
        log_d = np.minimum(_log_log1p(log_w - log_a), log_w - np.logaddexp(log_a, np.log(self.theta - 1)))
        for _ in range(100):
            found = self._log_w(log_a, log_d)
            slope = np.exp(log_d + np.logaddexp(log_a + np.exp(log_d), np.log(self.theta - 1)) - found)
            step = np.nan_to_num((found - log_w) / slope)
            log_d = log_d - step
            if np.all(np.abs(step) < 1e-11):
                break
        return _score(log_a + _log_expm1(log_d + np.log(self.theta)) / self.theta)

    def conditioned(self, first: Array, second: Array) -> Array:
        log_a = _log_log(first)
        return _score(self._log_w(log_a, _log_log1p(self.theta * (_log_log(second) - log_a)) - np.log(self.theta)))

    def log_density(self, scores: Array) -> Array:
        logs = _log_log(scores.T)
        log_s = np.logaddexp(*(self.theta * logs)) / self.theta
        powers = (self.theta - 1) * logs.sum(axis=0) + (1 - 2 * self.theta) * log_s
        return np.exp(logs).sum(axis=0) - np.exp(log_s) + powers + np.log(np.exp(log_s) + (self.theta - 1))

    def _log_w(self, log_a: Array, log_d: Array) -> Array:
        return np.logaddexp(log_a + _log_expm1(log_d), np.log(self.theta - 1) + log_d)


class Frank(Archimedean):
    """Dependence in the middle, of either sign. Mirroring the first variable changes the sign of θ."""

    def second(self, first: Array, u: Array) -> Array:
        first = np.sign(self.theta) * first
        below, above = self._log_below(first, u), self._log_below(-first, -u)
        return np.where(below < above, 1, -1) * scipy.special.ndtri_exp(np.minimum(below, above))

    def conditioned(self, first: Array, second: Array) -> Array:
        below, above = self._log_weights(first, second)
        return np.sign(below - above) * -scipy.special.ndtri_exp(scipy.special.log_expit(-np.abs(below - above)))

    def log_density(self, scores: Array) -> Array:
        size, (first, second) = abs(self.theta), scores.T
        both = scipy.special.ndtr(np.sign(self.theta) * first) + scipy.special.ndtr(second)
        return np.log(-size * np.expm1(-size)) - size * both - 2 * np.logaddexp(*self._log_weights(first, second))

    def _log_weights(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Logarithms of numbers in the ratio of the conditional probabilities below and above ``second``."""
        size = abs(self.theta)
        below, above = (_log_expm1(np.log(size) + scipy.special.log_ndtr(side * second)) for side in (1, -1))
        both = scipy.special.ndtr(np.sign(self.theta) * first) + scipy.special.ndtr(second)
        return below - size * both, above - size

    def _log_below(self, first: Array, u: Array) -> Array:
        size, log_p, log_q = abs(self.theta), scipy.special.log_ndtr(u), scipy.special.log_ndtr(-u)
        mixture = np.logaddexp(log_p - size, log_q - size * scipy.special.ndtr(first))
        return _log_log1p(log_p + np.log(-np.expm1(-size)) - mixture) - np.log(size)


COPULAS: dict[str, type[Clayton | Gumbel | Frank]] = {"clayton": Clayton, "gumbel": Gumbel, "frank": Frank}


def _log_log(score: Array) -> Array:
    """ln(−ln Φ(score))."""
    return log_exponential(-score)


def _score(log_log: Array) -> Array:
    return -normal_of_log_exponential(log_log)


def _log_expm1(log_x: Array) -> Array:
    """ln(eˣ − 1), from ln x."""
    x = np.exp(log_x)
    return np.where(log_x < _LOG_TINY, log_x, x + np.log(-np.expm1(-x)))


def _log_log1p(log_x: Array) -> Array:
    """ln ln(1 + x), from ln x: the inverse of the above."""
    return np.where(log_x < _LOG_TINY, log_x, np.log(np.logaddexp(0, log_x)))
