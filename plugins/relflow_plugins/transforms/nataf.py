"""The Nataf transform."""

import numpy as np
import scipy

from relflow import Array, Options, Plugin, Problem, Transform

from ..support.probability.tails import log_phi


class Nataf(Transform):
    def __init__(self, problem: Problem) -> None:
        self.dimension, self.independent = len(problem.names), not problem.dependence
        self.marginals = [problem.variables[name] for name in problem.names]
        matrix = np.eye(self.dimension)
        for (a, b), rho in problem.dependence.pairs.items():
            i, j = problem.names.index(a), problem.names.index(b)
            matrix[i, j] = matrix[j, i] = self._rho0(self.marginals[i], self.marginals[j], rho)
        self.factor = np.linalg.cholesky(matrix)

    @staticmethod
    def _rho0(a, b, rho):
        z, w = np.polynomial.hermite_e.hermegauss(40)
        w = w / w.sum()
        first = (a.from_normal(z) - a.mean) / a.std * w

        def gap(r):
            return first @ (b.from_normal(r * z[:, None] + (1 - r * r) ** 0.5 * z) - b.mean) @ w / b.std - rho

        return scipy.optimize.brentq(gap, -1, 1)

    def _each(self, method: str, points: Array) -> Array:
        out = np.empty(points.shape, order="F")
        for i, marginal in enumerate(self.marginals):
            out[:, i] = getattr(marginal, method)(points[:, i])
        return out

    def to_x(self, u: Array) -> Array:
        return self._each("from_normal", u if self.independent else u @ self.factor.T)

    def to_u(self, x: Array) -> Array:
        z = self._each("to_normal", x)
        return z if self.independent else z @ np.linalg.inv(self.factor).T

    def log_pdf(self, x: Array) -> Array:
        total = self._each("log_pdf", x).sum(axis=1)
        if self.independent:
            return total
        ratio = log_phi(self.to_u(x)) - log_phi(self._each("to_normal", x))
        return total + ratio.sum(axis=1) - np.log(np.diag(self.factor)).sum()


def nataf(problem: Problem, options: Options) -> Transform:
    """Joins the marginals by a Gaussian copula that gives the stated correlations."""
    return Nataf(problem)


PLUGIN = Plugin(nataf)
