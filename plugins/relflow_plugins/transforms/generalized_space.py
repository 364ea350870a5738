"""The generalised random space."""

import numpy as np

from relflow import Array, Options, Plugin, Problem, Transform

from ..support.probability.gaussian import uncorrected


def generalized_space(problem: Problem, options: Options) -> Transform:
    """Gives each variable an oblique axis, with the stated correlations as the cosines between the axes.

    After Zhang (2009), chapter 3. Solvers measure in right-angled coordinates, so the axes are placed in such a frame.
    Every placing gives the same distances, and so the same β.
    """
    return uncorrected(problem, "generalized_space", _oblique_axes)


def _oblique_axes(correlation: Array) -> Array:
    """The symmetric square root: it favours no variable, and keeps each axis as near as can be to its own in u."""
    variances, axes = np.linalg.eigh(correlation)
    return axes * np.sqrt(variances) @ axes.T


PLUGIN = Plugin(generalized_space)
