"""The scale of g, and which runs a surrogate should fit best."""

import numpy as np

from relflow import Array


def typical_size(g: Array) -> float:
    return float(np.quantile(np.abs(g[g != 0]), 0.7)) if g.any() else 1.0


def nearness_weights(g: Array) -> Array:
    """One on the limit state, and falling away from it, as only the sign of g matters there."""
    # Runs crowd onto the limit state as learning goes on. The rest must still count, or the fit would be g = 0.
    scale = max(typical_size(g), typical_size(g[:8])) / 4
    return (1 / np.hypot(1, g / scale)) ** 2
