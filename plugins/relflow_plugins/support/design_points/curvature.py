"""How the failure surface bends at a design point."""

import numpy as np

from relflow import Array, MethodError

from .point import DesignPoint
from .surface import Surface


def tangent_axes(normal: Array) -> Array:
    """Orthonormal columns at right angles to ``normal``."""
    return np.linalg.qr(normal[:, None], mode="complete")[0][:, 1:]


def curvatures(surface: Surface, point: DesignPoint) -> tuple[Array, Array]:
    """The principal curvatures, rising, and their axes as columns. A positive one makes the failure region smaller."""
    if surface.dimension == 1:
        return np.empty(0), np.empty((1, 0))
    # A fresh slope: the search's last one was taken a step short of the point.
    slope = np.linalg.norm(surface.gradient(point.u))
    hessian = surface.hessian(point.u)
    if not np.isfinite(hessian).all() or not 0 < slope < np.inf:
        raise MethodError("g is undefined or flat beside the design point, so it has no curvature. Use a sampler.")
    tangents = tangent_axes(point.alpha)
    kappas, axes = np.linalg.eigh(tangents.T @ hessian @ tangents / slope)
    return kappas, tangents @ axes
