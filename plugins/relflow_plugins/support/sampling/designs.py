"""Sequences of points that fill standard normal space more evenly than chance does."""

import numpy as np
import scipy

from relflow import Array, MethodError

_MOST_SOBOL_VARIABLES = 21_201
_MOST_NUMBERS = 2**17


class EvenDesign:
    """One replicate. It grows by doubling, so that every power of two of its points is evenly spread."""

    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        self._dimension, self._rng = dimension, rng
        self._largest = 1 << max(_MOST_NUMBERS // dimension, 16).bit_length() - 1
        self._made = 0
        self._spare = np.empty((0, dimension))

    def take(self, count: int) -> Array:
        """The next ``count`` points."""
        blocks, held = [self._spare], len(self._spare)
        while held < count:
            blocks.append(self._block(min(max(self._made, 1), self._largest)))
            held += len(blocks[-1])
            self._made += len(blocks[-1])
        cube = np.concatenate(blocks)
        self._spare = cube[count:].copy()
        return scipy.special.ndtri(np.clip(cube[:count], 2.0**-60, 1 - 2.0**-53))

    def _block(self, size: int) -> Array:
        raise NotImplementedError


class Sobol(EvenDesign):
    """A scrambled Sobol' sequence (Matoušek 1998)."""

    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        super().__init__(dimension, rng)
        if dimension > _MOST_SOBOL_VARIABLES:
            raise MethodError(f"A Sobol design holds {_MOST_SOBOL_VARIABLES:,} variables at most. Choose another.")
        # The default of 30 bits would cut the tails off at six standard deviations.
        self._engine = scipy.stats.qmc.Sobol(dimension, bits=52, rng=rng)

    def _block(self, size: int) -> Array:
        return self._engine.random(size)


class LatinHypercube(EvenDesign):
    """A Latin hypercube that doubles by filling the empty half of each stratum (Sallaberry, Helton and Hora 2008)."""

    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        super().__init__(dimension, rng)
        self._cube = np.empty((0, dimension))

    def _block(self, size: int) -> Array:
        if not 0 < self._made < self._largest:
            # The first point, or a hypercube that starts afresh so that memory stays flat.
            self._cube = self._scattered(np.tile(np.arange(size)[:, None], self._dimension), size)
            return self._cube
        block = self._scattered((self._cube * 2 * size).astype(int) ^ 1, 2 * size)
        self._cube = np.concatenate([self._cube, block])
        return block

    def _scattered(self, strata: Array, count: int) -> Array:
        return (self._rng.permuted(strata, axis=0) + self._rng.random(strata.shape)) / count
