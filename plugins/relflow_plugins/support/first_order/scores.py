"""Each variable's normal score z, with Φ(z) = F(x), and its equivalent normal distribution."""

import math

import numpy as np

from relflow import Array, Distribution, MethodError, Problem


def given_parents(problem: Problem, name: str, x: Array) -> Distribution:
    """The variable's distribution, with any parents at their values in the point or points ``x``."""
    marginal = problem.declared[name]
    if isinstance(marginal, Distribution):
        return marginal
    return marginal.given({parent: x[..., problem.names.index(parent)] for parent in marginal.parents})


def scores(problem: Problem, x: Array) -> Array:
    return np.column_stack(
        [given_parents(problem, name, x).to_normal(x[:, column]) for column, name in enumerate(problem.names)]
    )


def from_scores(problem: Problem, z: Array) -> Array:
    x, columns = np.zeros_like(z), {name: column for column, name in enumerate(problem.names)}
    for name in problem.variables:  # parents come first
        x[:, columns[name]] = given_parents(problem, name, x).from_normal(z[:, columns[name]])
    return x


@np.errstate(all="ignore")
def equivalent_normals(problem: Problem, z: Array) -> tuple[Array, Array]:
    """The means and standard deviations of the normals that match each CDF and density at the scores ``z``."""
    x = from_scores(problem, z[None])[0]
    densities = [given_parents(problem, name, x).log_pdf(x[i : i + 1])[0] for i, name in enumerate(problem.names)]
    stds = np.exp(-z * z / 2 - np.array(densities)) / math.sqrt(2 * math.pi)
    for name, std in zip(problem.names, stds, strict=True):
        if not 0 < std < math.inf:
            raise MethodError(f"{name} has no equivalent normal so near the end of its range. Use form.")
    return x - stds * z, stds


def marginals(problem: Problem, method: str) -> list[Distribution]:
    """The distribution of each column, for a method that cannot take conditional ones."""
    found = []
    for name in problem.names:
        if not isinstance(marginal := problem.variables[name], Distribution):
            raise MethodError(f"{method} cannot take {name}, whose distribution depends on other variables. Use form.")
        found.append(marginal)
    return found
