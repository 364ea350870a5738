"""The distribution of β(θ) (equation 19), and from it the predictive pf.

The inner step runs at sampled parameters, half of them around those most likely to fail. A polynomial through the
results is integrated closely, and its cross-validated errors at the samples correct that integral and bound its error.
"""

import contextlib
from typing import Any

import numpy as np
import scipy

from relflow import Array, MethodError, Plot, Result, Series

from .band import Band
from .draws import Draws, normal_points
from .estimate import Estimate
from .fit import best_fit
from .inner import Z_95, Inner
from .nested import shape_by_form
from .quadratic import Quadratic

_PERCENTILES = (2.5, 5, 16, 50, 84, 95, 97.5)
_GREATEST_COV = 0.1
#: Beyond one for each parameter, so that a plane can be fitted and cross-validated.
_SPARE_SAMPLES = 3


def sample_count(inner: Inner, samples: int | None) -> int:
    if samples and samples < (least := len(inner.space) + _SPARE_SAMPLES):
        raise MethodError(f"{len(inner.space)} uncertain parameters need {least} samples or more. Raise `samples`.")
    cheap = inner.task.free and not any(result.interval for result in inner.results)
    return samples or max(128 if cheap else 32, 8 * len(inner.space))


def separated(inner: Inner, near: Quadratic, band: Band, samples: int | None) -> Estimate:
    rng, size, count = inner.task.rng(), len(inner.space), sample_count(inner, samples)
    inner.planned = len(inner.results) + count
    centre = _failure_centre(inner, near)
    draws = Draws.around(centre, count, rng, wide=1.4 ** min(1.0, 2 / np.sqrt(size)))
    results = [inner.at(u) for u in draws.u]
    betas = np.array([np.nan if result.beta is None else result.beta for result in results])
    usable = np.isfinite(betas)
    if usable.sum() < max(0.7 * count, size + _SPARE_SAMPLES):
        raise MethodError(f"Only {usable.sum()} of the {count} samples gave a finite β. {' '.join(inner.doubts())}")
    fit = best_fit(draws.u[usable], betas[usable])
    fine = Draws.for_failure(fit, centre, rng)
    fitted = fit(draws.u)
    fitted[usable] = betas[usable] - fit.errors
    result = _predictive(fine.mean_pf(fit(fine.u)), draws, results, fitted)
    spread = fit(normal_points(rng, 2**14, size))
    if not any(one.interval for one in results):  # the errors are then the polynomial's, and not a sampler's noise
        spread += rng.choice(
            np.clip(fit.errors, -3 * spread.std(), 3 * spread.std()),
            len(spread),
            p=scipy.special.softmax(draws.log_weights[usable]),
        )
    return Estimate(result.replace(details=_details(spread), plots=[_plot(spread, band)]), fit)


def _failure_centre(inner: Inner, near: Quadratic) -> Array:
    if inner.task.free:
        with contextlib.suppress(MethodError):
            near = shape_by_form(inner)
    draws = Draws.for_failure(near, near.design_point, inner.task.rng(1), 2**12)
    return scipy.special.softmax(draws.log_terms(near(draws.u))) @ draws.u


def _predictive(smooth: float, draws: Draws, results: list[Result], fitted: Array) -> Result:
    """``smooth`` is the polynomial's integral. It stands in for any inner result that has no number."""
    expected, weights = scipy.special.ndtr(-fitted), np.exp(draws.log_weights)
    pfs = np.array([guess if one.pf is None else one.pf for one, guess in zip(results, expected, strict=True)])
    corrections = weights * (pfs - expected)
    pf = min(smooth + corrections.sum(), 1.0)
    if not pf > 0:
        raise MethodError("β varies too roughly with the parameters for so few samples. Raise `samples`.")
    # The last term allows for the quadrature of the polynomial.
    error = np.hypot(np.sqrt(len(pfs)) * corrections.std(ddof=1), 2e-3 * min(pf, 1 - pf))
    result = Result(pf=pf, cov=error / pf)
    if any(one.interval for one in results):
        # The inner steps share their random numbers, so their errors are added in full.
        ends = np.array([one.interval or (own, own) for one, own in zip(results, pfs, strict=True)])
        below, above = np.hypot(weights @ np.abs(ends - pfs[:, None]), Z_95 * error)
        result = result.replace(interval=(pf - below, pf + above), cov=(below + above) / (2 * Z_95 * pf))
    if error > _GREATEST_COV * pf:
        return result.doubting(f"The mean over the parameters has a c.o.v. of {error / pf:.2g}. Raise `samples`.")
    return result


def _details(betas: Array) -> dict[str, Any]:
    percentiles = {
        f"{share:g} %": value for share, value in zip(_PERCENTILES, np.percentile(betas, _PERCENTILES), strict=True)
    }
    return {"beta_distribution": {"mean": betas.mean(), "std": betas.std(), **percentiles}}


def _plot(betas: Array, band: Band) -> Plot:
    shares = scipy.special.ndtr(np.linspace(-3, 3, 61))
    series = [
        Series("sampled parameters", np.quantile(betas, shares), shares),
        Series("first order", band.beta + band.sigma * scipy.special.ndtri(shares), shares),
    ]
    return Plot("Distribution of β over the uncertain parameters", "β", "probability of a lower β", series)
