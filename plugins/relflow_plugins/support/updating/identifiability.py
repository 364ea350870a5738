"""Whether the observations can tell the parameters apart."""

from collections.abc import Sequence

import numpy as np
import scipy

from relflow import Array

from ..stencil import Field

#: The least singular value, among unit columns, that differences can tell from zero.
_RANK_TOLERANCE = 1e-6
_CHANGE = 1e-5


def jacobian(features: Field, point: Array) -> Array:
    """A unit column for each parameter, or zeros: the direction in which it moves the features."""
    steps = 1e-5 * np.where(point == 0, 1.0, np.abs(point))
    wanted = _CHANGE * (1 + np.abs(_finite(features(point[None]))).max())
    for _ in range(4):
        with np.errstate(invalid="ignore"):
            columns = _finite(features(point + np.diag(steps)) - features(point - np.diag(steps))).T
        steps = steps * np.clip(wanted / np.maximum(np.abs(columns).max(axis=0), 1e-300), 1e-3, 1e3)
    lengths = np.linalg.norm(columns, axis=0)
    return columns / np.where(lengths > 1e-6 * wanted, lengths, np.inf)


def confounded(columns: Array, names: Sequence[str]) -> list[str]:
    """The parameters that can change, alone or together, with no effect on any observation."""
    sizes, directions = np.linalg.svd(np.linalg.qr(columns, mode="r"))[1:]
    unseen = directions[(sizes > _RANK_TOLERANCE).sum() :]
    return [name for name, share in zip(names, np.linalg.norm(unseen, axis=0), strict=True) if share > 1e-3]


def separable(columns: Array, failed: Array) -> bool:
    """Whether some change of the parameters makes records more likely and none less so.

    The likelihood then has no maximum (Albert and Anderson 1984). Konis (2007) poses it as a linear programme.
    """
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    gains = np.where(failed, -1.0, 1.0)[:, None] * basis[:, sizes > _RANK_TOLERANCE]
    if not gains.size:
        return False
    slack = np.full(len(gains), 1e-8)
    best = scipy.optimize.linprog(-gains.sum(axis=0), A_ub=-gains, b_ub=slack, bounds=(-1, 1))
    return bool(best.success and -best.fun > 0.1)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0.0)
