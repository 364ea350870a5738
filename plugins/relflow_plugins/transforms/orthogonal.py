"""The orthogonal transform."""

import numpy as np

from relflow import Array, Options, Plugin, Problem, Transform

from ..support.probability.gaussian import uncorrected


def orthogonal(problem: Problem, options: Options) -> Transform:
    """Turns to the eigenvectors of the correlation matrix, taking the stated correlations for the normal variables.

    After Zhang (2009), chapter 3.
    """
    return uncorrected(problem, "orthogonal", _principal_axes)


def _principal_axes(correlation: Array) -> Array:
    variances, axes = np.linalg.eigh(correlation)
    # The sign of an eigenvector is arbitrary, and would otherwise differ from one machine to the next.
    leading = axes[np.argmax(np.abs(axes) > 1e-8, axis=0), np.arange(len(axes))]
    return (axes * np.sign(leading) * np.sqrt(variances))[:, ::-1].copy()


PLUGIN = Plugin(orthogonal)
