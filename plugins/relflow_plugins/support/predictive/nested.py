"""The approaches that take β(θ) as linear: about the mean (equation 18), or about the design point (equation 16)."""

import dataclasses

import numpy as np

from relflow import Array, MethodError, Result

from .band import Band
from .draws import Draws
from .estimate import Estimate, linear_result
from .inner import FORM, Inner, beta_error
from .quadratic import Quadratic

_MOST_ITERATIONS = 30


def approximate(inner: Inner, near: Quadratic, band: Band) -> Estimate:
    """μ_β/√(1 + σ_β²), checked against β at the parameters that it takes to be the most likely to fail."""
    centre = near.design_point
    check = (
        Quadratic.around(inner, centre, inner.at(centre), crossed=True) if inner.task.free else _shifted(inner, near)
    )
    beta = near.beta / np.sqrt(1 + band.sigma**2)
    return Estimate(linear_result(near, beta, _mean_pf(inner, check)), check)


def nested(inner: Inner, at_mean: Quadratic) -> Estimate:
    """FORM on U + β(θ), checked by the curvature of β at its design point."""
    near = design_point(inner, at_mean)
    result = linear_result(near, near.predictive_beta, _mean_pf(inner, near))
    values = {name: x[0] for name, x in inner.space.values(near.design_point[None]).items()}
    return Estimate(result.replace(details={"design_point": values}), near)


def shape_by_form(inner: Inner) -> Quadratic:
    """β around the parameters that are most likely to fail, by the inner step that needs the fewest calls."""
    quick = Inner(inner.task, inner.space, FORM | {"check": False, "starts": 1})
    quick.planned = 1
    return design_point(quick, Quadratic.at_mean(quick))


def design_point(inner: Inner, near: Quadratic) -> Quadratic:
    """On the surface U = −β(θ) the squared distance is |u|² + β², which Gauss–Newton steps minimise."""
    for _ in range(_MOST_ITERATIONS):
        noise = beta_error([near.result])
        enough = max(2e-3 if inner.task.free else 0.05, 3 * noise * (1 + abs(near.beta)))
        move = near.design_point - near.centre
        arrived = _descend(inner, near, move, enough) if np.linalg.norm(move) > enough else None
        if arrived is None:
            return Quadratic.around(inner, near.centre, near.result, crossed=True)
        near = Quadratic.around(inner, *arrived)
    raise MethodError("The search over the uncertain parameters did not converge. Use the approach `separated`.")


def _descend(inner: Inner, near: Quadratic, move: Array, enough: float) -> tuple[Array, Result] | None:
    """The longest part of ``move`` that brings the point nearer; None if only a negligible one would."""
    distance = np.hypot(np.linalg.norm(near.centre), near.beta) + 2 * beta_error([near.result])
    move, first = move * min(1, 2 / np.linalg.norm(move)), len(inner.results)
    while np.linalg.norm(move) > enough / 2:
        result = inner.at(near.centre + move)
        if result.beta is not None and np.hypot(np.linalg.norm(near.centre + move), result.beta) < distance:
            del inner.results[first:-1]  # the trials that overshot have no part in the answer
            return near.centre + move, result
        move = move / 2
    return None


def _shifted(inner: Inner, near: Quadratic) -> Quadratic:
    """The quadratic, moved to pass through one more inner analysis at its design point."""
    centre = near.design_point[None]
    return dataclasses.replace(near, beta=near.beta + float(inner.betas(centre)[0] - near(centre)[0]))


def _mean_pf(inner: Inner, near: Quadratic) -> float:
    draws = Draws.for_failure(near, near.design_point, inner.task.rng())
    return draws.mean_pf(near(draws.u))
