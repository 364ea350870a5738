"""Runs for a piece that ordinary learning would starve.

That runs points near g = 0, where a steep piece seldom governs. They then give it only a weak bound.
"""

import numpy as np

from relflow import Array

from .coordinates import Coordinates
from .geometry import distances, unit
from .patchwork import SIDE, Patchwork
from .piece import Piece

_SHORT_STEP, _LONG_STEP = 0.4, 1.2
#: A piece is starved if its sign is in doubt at this many of the latest runs, and none of them fell on it.
_LATEST = 4


def leads(model: Patchwork, coordinates: Coordinates, rng: np.random.Generator) -> Array | None:
    """Points that should fall on such a piece, the most telling first."""
    dimension = model.inputs.u.shape[1]
    if len(model.pieces) == 1:
        return None
    piece = min(model.pieces, key=lambda piece: len(piece.rows))
    if len(piece.rows) <= dimension + 1:
        deepest = piece.rows[np.argmin(model.g[piece.rows] * (SIDE[model.rule] or 1))]
        u = model.inputs.u[deepest] + _SHORT_STEP * unit(rng.standard_normal((40 + dimension, dimension)))
    elif starved := [piece for piece in model.pieces if _is_starved(model, piece)]:
        piece = starved[rng.integers(len(starved))]
        u = _governed_by(model, piece, coordinates, rng)
    else:
        return None
    # A run that fell on another piece leaves this one as unsure there as before, and must not be repeated.
    gaps = distances(u, model.inputs.u).min(axis=1)
    return u[np.argsort(-gaps * piece.process.moments(coordinates(u))[1])] if len(u) else None


def _is_starved(model: Patchwork, piece: Piece) -> bool:
    if model.rule == "jump" or piece.rows.max() >= len(model.g) - _LATEST:
        return False
    mean, std = piece.process.moments(model.inputs[-_LATEST:])
    return bool((np.abs(mean) < 2 * std).all())


def _governed_by(model: Patchwork, piece: Piece, coordinates: Coordinates, rng: np.random.Generator) -> Array:
    """Points a long step from the piece's nearer runs, where it is still expected to give g."""
    own = model.inputs.u[piece.rows]
    nearer = own[np.argsort(np.linalg.norm(own, axis=1))[: own.shape[1] + 2]]
    starts = nearer[rng.integers(len(nearer), size=200)]
    u = starts + _LONG_STEP * unit(rng.standard_normal(starts.shape))
    at = coordinates(u)
    columns = np.column_stack([process.mean(at) for process in model.processes])
    governed = model.governing(columns)[1] == model.pieces.index(piece)
    return u[governed & (np.linalg.norm(u, axis=1) <= np.linalg.norm(own, axis=1).max())]
