"""Searches for kinks and jumps: ways to part the runs that explain them far better than they are explained now."""

from collections.abc import Iterator

import numpy as np

from relflow import Array

from .facets import largest_facet
from .geometry import distances
from .kernel import Inputs, Kernel
from .patchwork import PRICE, SIDE, Patchwork, Rule
from .piece import Piece
from .process import whitener

_MOST_PIECES = 10
#: Runs this close together are likely to lie on one piece.
_HUDDLED = 1.0
#: The rough gain in evidence understates what a full fit brings, so a small loss is still worth a try.
_LEAST_GAIN = -5
#: Nearly linear, nearly quadratic and gently curved: as the arguments of ``Kernel.isotropic``.
_SHAPES = ((-9.0, -9.0, 1.5), (-7.0, -1.0, 1.5), (-1.0, -3.0, 1.5))


def best_split(model: Patchwork, afresh: bool = False) -> Patchwork:
    """The best of ``model`` and ``model`` with a piece more; and of the same from a single piece fitted ``afresh``."""
    whole = Patchwork.whole(model.inputs, model.g) if afresh else model
    best = min(model, whole, key=lambda rival: rival.loss)
    parents = [best] if len(best.pieces) == 1 else [best, whole]
    for parent in parents:
        for rival in _rivals(parent):
            if rival.least_loss < best.loss and rival.loss < best.loss:
                best = rival
    return best


def with_newcomer(before: Patchwork, after: Patchwork) -> Patchwork:
    """``after``, or if it is better, the same with a new piece for the failures run since ``before``."""
    inputs, g = after.inputs, after.g
    rows = len(before.g) + np.flatnonzero(g[len(before.g) :] <= 0)
    if after.rule != "min" or len(after.pieces) >= _MOST_PIECES or len(rows) <= inputs.u.shape[1]:
        return after
    if (distances(inputs.u[rows], inputs.u[rows]) < _HUDDLED).sum(axis=1).max() <= inputs.u.shape[1]:
        return after
    newcomers = [Piece(inputs, g, rows, flat=flat) for flat in (True, False)]
    rivals = [Patchwork(inputs, g, [*before.pieces, newcomer], "min").settled() for newcomer in newcomers]
    rival = min(rivals, key=lambda model: model.loss)
    # One piece can always join two huddles of runs, and is then useless between them.
    return rival if rival.loss < after.loss + 2 * PRICE * (len(before.pieces) > 1) else after


def _rivals(model: Patchwork) -> Iterator[Patchwork]:
    if len(model.pieces) == 2:
        yield from _under_each_rule(model)
    if model.rule == "jump" or len(model.pieces) >= _MOST_PIECES:
        return
    rules: list[Rule] = [model.rule] if len(model.pieces) > 1 else ["min", "max"]
    for rule in rules:
        yield from _without_facets(model, rule)
    cuts = [(*_best_cut(model, piece, SIDE[rule]), piece, rule) for piece in model.pieces for rule in rules]
    for gain, kept, piece, rule in sorted(cuts, key=lambda cut: -cut[0])[:2]:
        if gain > _LEAST_GAIN:
            halves = [Piece(model.inputs, model.g, rows) for rows in (kept, np.setdiff1d(piece.rows, kept))]
            pieces = [other for other in model.pieces if other is not piece] + halves
            split = Patchwork(model.inputs, model.g, pieces, rule).settled()
            yield from _under_each_rule(split) if len(split.pieces) == 2 else [split]


def _without_facets(model: Patchwork, rule: Rule) -> Iterator[Patchwork]:
    """``model`` with a piece for each flat face among the runs that it explains least well."""
    worst = max(model.pieces, key=lambda piece: piece.loss / len(piece.rows))
    pieces, rest = [piece for piece in model.pieces if piece is not worst], worst.rows
    while len(pieces) < _MOST_PIECES - 1:
        if (facet := largest_facet(model.inputs[rest], model.g[rest], SIDE[rule])) is None:
            break
        pieces.append(Piece(model.inputs, model.g, rest[facet]))
        rest = np.delete(rest, facet)
    if len(rest) < len(worst.rows):
        yield Patchwork(model.inputs, model.g, [*pieces, Piece(model.inputs, model.g, rest)], rule).settled()


def _under_each_rule(model: Patchwork) -> list[Patchwork]:
    *kinks, jump = (Patchwork(model.inputs, model.g, model.pieces, rule) for rule in ("min", "max", "jump"))
    # A jump can explain away any stray run, so it waits until the runs tell against a kink.
    return [*kinks, jump] if all(kink.contradicted for kink in kinks) else kinks


def _best_cut(model: Patchwork, piece: Piece, side: int) -> tuple[float, Array]:
    """The rows of ``piece`` that form a smooth envelope of the others, and a rough gain in evidence from that."""
    inputs, g = model.inputs[piece.rows], model.g[piece.rows]
    if len(g) < inputs.u.shape[1] + 5 or not g.any():
        return -np.inf, piece.rows
    size = np.abs(g).max()
    loss, kept = min((_peel(inputs, g / size, side, shape) for shape in _SHAPES), key=lambda peeled: peeled[0])
    return piece.loss - loss - len(g) * np.log(size), piece.rows[kept]


def _peel(inputs: Inputs, g: Array, side: int, shape: tuple[float, float, float]) -> tuple[float, Array]:
    """Drop, one by one, the run furthest below (or above) the surface through the rest. Gives the best stage."""
    dimension = inputs.u.shape[1]
    inverse = whitener(Kernel.isotropic(dimension, *shape)(inputs, inputs), 1e-6)
    precision, log_determinant = inverse.T @ inverse, -2 * np.log(inverse.diagonal()).sum()
    kept, best = np.ones(len(g), bool), (np.inf, np.ones(len(g), bool))
    weights, squares = precision @ g, g**2
    for left in range(len(g) - 1, max(dimension + 2, len(g) // 6), -1):
        scores = side * weights / np.sqrt(np.maximum(precision.diagonal(), 1e-300))
        worst = int(np.where(kept, scores, np.inf).argmin())
        pivot = precision[worst, worst]
        if pivot <= 0:
            break
        kept[worst], log_determinant = False, log_determinant + np.log(pivot)
        precision -= precision[worst, :, None] * (precision[worst] / pivot)
        rest, dropped = g * kept, len(g) - left
        weights = precision @ rest
        misfit = max(weights @ rest, 1e-300)
        of_dropped = dropped * np.log(squares[~kept].sum() / dropped + 1e-300)
        loss = (left * np.log(misfit / left) + log_determinant + of_dropped) / 2
        if loss < best[0]:
            best = (loss, kept.copy())
    return best
