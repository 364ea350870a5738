"""Corrects a predictive pf for the difference between a posterior and the marginals and copula that stand for it."""

import numpy as np
import scipy

from relflow import Array, Result

from ..stencil import Field
from ..updating.joint import Joint, joints_of
from .draws import Draws
from .estimate import TOLERATED
from .inner import Z_95, Inner
from .space import Space

_GREATEST_FACTOR = 3.0
#: The share of the correction that may be wrong, because it rests on a rough model of β.
_ROUGHNESS = 0.3


def posteriors(inner: Inner) -> list[Joint]:
    return [joint for joint in joints_of(inner.task.problem, inner.space.names, whole=False) if joint.exact]


def corrected(result: Result, inner: Inner, beta: Field) -> Result:
    """``result`` times the ratio of E[Φ(−β)] under the exact posterior to that under the fitted one."""
    assert result.pf is not None
    factor, error = _factor(inner, beta)
    if not np.isfinite([factor, error]).all() or not factor > 0:
        return result.doubting("The fitted posterior could not be checked against the exact one. Add observations.")
    result = result.replace(pf=min(result.pf * factor, 1.0), details={**result.details, "posterior_factor": factor})
    if result.interval:
        margin = np.exp(np.hypot(Z_95 * error, _ROUGHNESS * np.log(factor)))
        result = result.replace(interval=(result.interval[0] * factor / margin, result.interval[1] * factor * margin))
    if error > 0.1 or abs(np.log(factor)) > np.log(_GREATEST_FACTOR):
        return result.doubting(
            f"The posterior is too curved or long-tailed for its marginals and correlations, and pf was multiplied by "
            f"{factor:.2g} (± {100 * error:.0f} %) to allow for that. Add observations, or give narrower priors."
        )
    return result


def as_check(result: Result, exact: Result) -> Result:
    """``result`` as it is, for a formula that must not be altered, but doubtful if the correction would matter."""
    factor = exact.details.get("posterior_factor", np.inf)
    if 1 / TOLERATED <= factor <= TOLERATED:
        return result.doubting(*exact.warnings)
    return result.doubting("The posterior is not close to normal where it matters. Use the approach `separated`.")


@np.errstate(all="ignore")
def _factor(inner: Inner, beta: Field) -> tuple[float, float]:
    """The ratio and its relative standard error. Parameters that do not affect failure are averaged out."""
    joints = posteriors(inner)
    whole = Space(inner.task, {*inner.space.names, *(name for joint in joints for name in joint.names)})

    def index(u: Array) -> Array:
        return beta(inner.space.points(whole.values(u)))

    draws = Draws.for_failure(index, np.zeros(len(whole)), inner.task.rng(2), 2**15)
    values = whole.values(draws.u)
    exact = Draws(draws.u, draws.log_weights + sum(joint.log_ratio(values) for joint in joints))
    betas = index(draws.u)
    changes = _influence(exact, betas) - _influence(draws, betas)
    return float(np.divide(exact.mean_pf(betas), draws.mean_pf(betas))), float(np.linalg.norm(changes))


def _influence(draws: Draws, betas: Array) -> Array:
    """Each point's effect on the logarithm of the mean pf."""
    return scipy.special.softmax(draws.log_terms(betas)) - scipy.special.softmax(draws.log_weights)
