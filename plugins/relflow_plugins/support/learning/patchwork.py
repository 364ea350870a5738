"""A limit state as smooth pieces: their least, their greatest, or one of two on either side of a jump.

A single Gaussian process needs hundreds of runs to trace a kink, where each piece on its own needs a handful.
A run gives the value of the piece that governs there, and a bound on each of the others.
"""

from functools import cached_property, reduce
from typing import Literal

import numpy as np
import scipy

from relflow import Array

from .gate import fit_gate
from .kernel import Inputs
from .piece import Piece
from .process import Process

Rule = Literal["min", "max", "jump"]
SIDE = {"min": 1, "max": -1, "jump": 0}
#: The evidence, in natural-log units, that each further piece must bring. It has hyperparameters to overfit with.
PRICE = 8.0
#: And for a jump, with each run: two free halves fit even a smooth g a little better at every run.
_JUMP_PRICE = 0.3
_CLEARLY = 2.5


class Patchwork:
    def __init__(self, inputs: Inputs, g: Array, pieces: list[Piece], rule: Rule) -> None:
        self.inputs, self.g, self.pieces = inputs, g, pieces
        self.rule: Rule = rule if len(pieces) > 1 else "min"
        #: A lower bound on ``loss`` that costs nothing.
        self.least_loss = sum(piece.loss for piece in pieces) + PRICE * (len(pieces) - 1)
        if self.rule == "jump":
            self.least_loss += PRICE / 2 + _JUMP_PRICE * len(g)

    @classmethod
    def whole(cls, inputs: Inputs, g: Array) -> "Patchwork":
        return cls(inputs, g, [Piece(inputs, g, np.arange(len(g)))], "min")

    @property
    def loss(self) -> float:
        """The negative logarithm of the evidence for this account of the runs."""
        return self.least_loss - sum(log_probability for _, log_probability in self._conditioned)

    @property
    def processes(self) -> list[Process]:
        """One for each piece. A jump adds its gate, positive on the first piece's side, and the gate's negative."""
        return [process for process, _ in self._conditioned]

    @property
    def contradicted(self) -> bool:
        """Whether some piece clearly passes on the wrong side of a run, for a kink of this rule."""
        for piece in self.pieces:
            mean, std = piece.process.moments(self.inputs)
            if (np.delete(SIDE[self.rule] * (piece.warp(self.g) - mean) / std, piece.rows) > _CLEARLY).any():
                return True
        return False

    def join(self, columns: Array) -> Array:
        """Something with the sign of g, from a column for each of ``processes``. It rises with every column."""
        if self.rule == "jump":
            first, second, gate, negated = columns.T
            # The last term says that where both pieces fail, the side does not matter.
            return np.min([np.maximum(first, negated), np.maximum(second, gate), np.maximum(first, second)], axis=0)
        return reduce(np.minimum if self.rule == "min" else np.maximum, columns.T)

    def governing(self, columns: Array) -> tuple[Array, Array]:
        """g in its own units, and which piece gives it, from a column for each of ``processes``."""
        values = np.array([piece.warp.inverse(column) for piece, column in zip(self.pieces, columns.T, strict=False)])
        which = (columns[:, 2] <= 0).astype(int) if self.rule == "jump" else (SIDE[self.rule] * values).argmin(axis=0)
        return values[which, np.arange(len(which))], which

    def left_out(self) -> Array:
        """g at each run, as the other runs of its piece predict it."""
        guesses = np.empty(len(self.g))
        for piece in self.pieces:
            guesses[piece.rows] = piece.warp.inverse(piece.process.left_out()[0])
        return guesses

    def extended(self, inputs: Inputs, g: Array) -> tuple["Patchwork", Array]:
        """This model with further runs, and by how many standard deviations it missed each."""
        grown = Patchwork(inputs, g, self.pieces, self.rule)
        owners, misses = grown._owners()
        return grown._with_owners(owners), misses[len(self.g) :]

    def settled(self, rounds: int = 4) -> "Patchwork":
        """After moving each run to the piece that explains it best, again and again."""
        model = self
        for _ in range(rounds):
            moved = model._with_owners(model._owners()[0])
            if moved.pieces == model.pieces:
                break
            model = moved
        return model

    def _with_owners(self, owners: Array) -> "Patchwork":
        shares = [(piece, np.flatnonzero(owners == index)) for index, piece in enumerate(self.pieces)]
        pieces = [piece.on(self.inputs, self.g, rows) for piece, rows in shares if len(rows)]
        return Patchwork(self.inputs, self.g, pieces, self.rule)

    def _owners(self) -> tuple[Array, Array]:
        fits, misses = [], []
        for piece in self.pieces:
            mean, std = piece.left_out(self.inputs)
            z = np.clip((mean - piece.warp(self.g)) / std, -1e6, 1e6)
            # Heavy tails, so that a run which fits no piece goes to the least certain and spoils no good one.
            density = piece.warp.log_slope(self.g) - np.log(std) - 3 * np.log1p(z**2 / 5)
            fits.append(density - np.log(scipy.special.stdtr(5, SIDE[self.rule] * z)))
            misses.append(np.abs(z))
        owners = np.argmax(fits, axis=0)
        return owners, np.array(misses)[owners, np.arange(len(owners))]

    @cached_property
    def _conditioned(self) -> list[tuple[Process, float]]:
        if len(self.pieces) == 1:
            return [(self.pieces[0].process, 0.0)]
        if self.rule != "jump":
            return [self._bounded(piece) for piece in self.pieces]
        gate, log_probability = fit_gate(self.inputs, np.isin(np.arange(len(self.g)), self.pieces[0].rows))
        return [*((piece.process, 0.0) for piece in self.pieces), (gate, log_probability), (gate.negated(), 0.0)]

    def _bounded(self, piece: Piece) -> tuple[Process, float]:
        others = np.setdiff1d(np.arange(len(self.g)), piece.rows)
        sides = np.full(len(others), SIDE[self.rule])
        return piece.process.bounded(self.inputs[others], piece.warp(self.g[others]), sides)
