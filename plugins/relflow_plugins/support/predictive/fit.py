"""A polynomial model of β over the parameters' standard normal space."""

import numpy as np

from relflow import Array

from ..updating.emulator import monomials, term_count

#: Beyond about this β, its exact value has no bearing on a mean pf.
_SCALE = 5.0


class Fit:
    """With ``squeezed``, the polynomial is of asinh β, which suits a β that is inversely proportional to a spread."""

    def __init__(self, u: Array, betas: Array, degree: int, squeezed: bool) -> None:
        self._degree, self._squeezed = degree, squeezed
        self._low, self._high = u.min(axis=0) - 0.5, u.max(axis=0) + 0.5
        values, terms = np.arcsinh(betas / _SCALE) if squeezed else betas, monomials(u, degree)
        inverse = np.linalg.pinv(terms)
        self._coefficients, self._slope = inverse @ values, np.linalg.lstsq(monomials(u, 1), values)[0][1:]
        left_out = (values - terms @ self._coefficients) / np.maximum(1 - (terms * inverse.T).sum(axis=1), 1e-6)
        #: Each β less what a fit without it predicts.
        self.errors = betas - self._restored(values - left_out)
        self.misfit = float(np.sum((np.arcsinh(betas / _SCALE) - np.arcsinh((betas - self.errors) / _SCALE)) ** 2))

    def __call__(self, u: Array) -> Array:
        """Outside the samples it goes on straight."""
        near = np.clip(u, self._low, self._high)
        return self._restored(monomials(near, self._degree) @ self._coefficients + (u - near) @ self._slope)

    def _restored(self, values: Array) -> Array:
        return _SCALE * np.sinh(np.clip(values, -20, 20)) if self._squeezed else values


def best_fit(u: Array, betas: Array) -> Fit:
    degrees = [degree for degree in range(1, 6) if degree == 1 or 2 * term_count(u.shape[1], degree) <= len(u)]
    fits = (Fit(u, betas, degree, squeezed) for degree in degrees for squeezed in (False, True))
    return min(fits, key=lambda fit: fit.misfit)
