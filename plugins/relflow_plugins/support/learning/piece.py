"""One smooth stretch of a limit state: a warped Gaussian process on some of the runs."""

from functools import cached_property

import numpy as np

from relflow import Array

from .kernel import Inputs
from .likelihood import Likelihood
from .process import Process
from .weighting import typical_size

_FRESH_EVALUATIONS, _WARM_EVALUATIONS = 35, 12


class Piece:
    """Fitted to the ``rows`` of the runs, starting from the hyperparameters of ``like`` if there is one."""

    def __init__(self, inputs: Inputs, g: Array, rows: Array, like: "Piece | None" = None, flat: bool = False) -> None:
        self.rows = rows
        values = g[rows]
        self._scale: float = like._scale if like else typical_size(values)
        likelihood = Likelihood(inputs[rows], values, self._scale)
        self._tuned_on = rows
        if like is None:
            start = likelihood.flat_start if flat else likelihood.start
            self.loss, self.parameters = likelihood.minimise(start, _FRESH_EVALUATIONS)
        elif len(set(rows.tolist()) ^ set(like._tuned_on.tolist())) > len(rows) // 25:
            self.loss, self.parameters = likelihood.minimise(like.parameters, _WARM_EVALUATIONS)
        else:
            self.loss, self.parameters = likelihood.loss(like.parameters)[0], like.parameters
            self._tuned_on = like._tuned_on
        self._inputs, self._values = likelihood.inputs, values
        self.warp, self._noise, self._kernel = likelihood.parts(self.parameters)

    @cached_property
    def process(self) -> Process:
        """Built on first use, as many pieces are judged by their loss and dropped."""
        return Process(self._kernel, self._inputs, self.warp(self._values), self._noise, np.zeros(len(self.rows)))

    def on(self, inputs: Inputs, g: Array, rows: Array) -> "Piece":
        """This piece on other rows. If it loses some, it is also fitted afresh: they may have misled it."""
        if np.array_equal(rows, self.rows):
            return self
        warm = Piece(inputs, g, rows, self)
        if len(rows) > 8 and set(self.rows.tolist()) <= set(rows.tolist()):
            return warm
        return min(warm, Piece(inputs, g, rows), key=lambda piece: piece.loss)

    def left_out(self, inputs: Inputs) -> tuple[Array, Array]:
        """The warped mean and standard deviation at every run, from this piece's other runs."""
        mean, std = self.process.moments(inputs)
        mean[self.rows], std[self.rows] = self.process.left_out()
        return mean, std
