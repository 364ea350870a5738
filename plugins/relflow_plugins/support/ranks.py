"""Makes a sample standard normal by its ranks."""

import numpy as np
import scipy

from relflow import Array


def normal_scores(values: Array) -> Array:
    """The standard normal value at each one's mid-rank, so that equal values get equal scores."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return scipy.special.ndtri((np.cumsum(counts) - counts / 2) / len(values))[places]
