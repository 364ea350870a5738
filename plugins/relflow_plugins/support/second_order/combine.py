"""One reliability index from the regions behind several design points."""

from collections.abc import Sequence

import numpy as np
import scipy

from relflow import Array

from ..multinormal import any_fails


def combined_beta(alphas: Sequence[Array], indices: Sequence[float], side: float = 1.0) -> float:
    """Each region counts as the half-space with its direction and its probability, so overlaps count once.

    ``indices`` are −Φ⁻¹ of those probabilities. ``side`` is −1 if the regions are the safe ones.
    """
    if len(indices) == 1:
        return side * indices[0]
    beyond = any_fails(np.array(alphas), np.array(indices)).value
    return side * (-float(scipy.special.ndtri(beyond)) if 0 < beyond < 1 else min(indices))
