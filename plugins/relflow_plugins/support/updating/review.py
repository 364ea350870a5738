"""What can be wrong with an update, in words. A fault that leaves no posterior raises MethodError."""

from collections.abc import Sequence

import numpy as np

from relflow import Array, MethodError

from .chain import Chain
from .identifiability import confounded, jacobian, separable
from .likelihood import Records
from .peak import Peak
from .posterior import Posterior

_CURE = "Give priors under `parameters` in place of `flat`, or add observations."
#: A tail that falls as a power below 2 has no variance. The estimate is given some room.
_LEAST_TAIL_POWER = 2.2


def one_sided(posterior: Posterior) -> bool:
    """Whether every record had the same outcome, as in a proof test."""
    likelihood = posterior.likelihood
    return isinstance(likelihood, Records) and len(np.unique(likelihood.failed)) == 1


def shortcomings(posterior: Posterior, peak: Peak) -> list[str]:
    """Why the observations alone do not fix the parameters, if they do not."""
    prior, likelihood = posterior.prior, posterior.likelihood
    columns = jacobian(posterior.features, posterior.on_axes(peak.point))
    flat = [name in prior.flat for name in prior.names]
    used = [name in likelihood.prediction.parameters for name in prior.names]
    if prior.flat and (fault := _fault(posterior, columns, flat)):
        raise MethodError(f"{fault} With flat priors there is then no posterior. {_CURE}")
    if len(likelihood.observed) < len(prior.flat) + 2 and prior.spreads & set(prior.flat):
        raise MethodError(f"There are too few observations to identify {', '.join(prior.flat)}. {_CURE}")
    fault = _fault(posterior, columns, used)
    return [f"{fault} The posterior rests on the priors there, so check that you can defend them."] if fault else []


def _fault(posterior: Posterior, columns: Array, chosen: list[bool]) -> str | None:
    names = [name for name, wanted in zip(posterior.prior.names, chosen, strict=True) if wanted]
    likelihood = posterior.likelihood
    if isinstance(likelihood, Records) and separable(columns[:, chosen], likelihood.failed):
        if one_sided(posterior):
            outcome = "failed" if likelihood.failed[0] else "survived"
            return f"Every record {outcome}, so they separate perfectly and bound the parameters on one side only."
        return "The failed and survived records separate perfectly, so the likelihood has no maximum."
    if unseen := confounded(columns[:, chosen], names):
        how = "it makes" if len(unseen) == 1 else "some combination of them makes"
        return f"The observations cannot identify {', '.join(unseen)}: {how} no difference to the likelihood."
    return None


def require_scatter(posterior: Posterior, peak: Peak) -> None:
    """With no scatter at all, the likelihood rises for ever as a flat spread shrinks."""
    values = posterior.parameters(peak.point[None])[0]
    for name, value in zip(posterior.prior.names, values, strict=True):
        if name in posterior.prior.flat and name in posterior.prior.spreads and _vanishes(posterior, peak, value):
            raise MethodError(
                f"The model fits the observations exactly, so they cannot identify {name}. "
                "Give it a prior or a fixed value, or state the measurement_error."
            )


def _vanishes(posterior: Posterior, peak: Peak, spread: float) -> bool:
    return spread < 1e-100 or (spread < 1e-11 * np.abs(posterior.likelihood.observed).max() and not peak.found)


def rivals(posterior: Posterior, peaks: Sequence[Peak]) -> list[str]:
    best = peaks[0]
    for peak in peaks[1:]:
        heavy = peak.found and peak.log_mass > best.log_mass - 5
        if heavy and min(best.distance(peak.point), peak.distance(best.point)) > 3:
            values = zip(posterior.prior.names, posterior.parameters(peak.point[None])[0], strict=True)
            place = ", ".join(f"{name} = {value:.4g}" for name, value in values)
            return [
                f"The posterior has another peak near {place}, and the observations cannot identify which is right. "
                "Rule one out with a prior."
            ]
    return []


def chain_doubts(posterior: Posterior, chain: Chain, draws: Array) -> list[str]:
    if chain.lost:
        raise MethodError(
            f"The chain did not converge (R-hat {chain.r_hat:.2f}): the observations may be too few to identify the "
            f"parameters, or the posterior has several peaks. {_CURE}"
        )
    doubts = []
    if not chain.converged:
        doubts.append(
            f"The chain has not converged: R-hat is {chain.r_hat:.3f}, and it is only "
            f"{chain.steps / chain.autocorrelation_time:.0f} autocorrelation times long. Raise `samples`."
        )
    prior = posterior.prior
    powers = {name: _tail_power(x) for name, x in zip(prior.names, draws.T, strict=True) if name in prior.flat}
    if heavy := [name for name, power in powers.items() if power < _LEAST_TAIL_POWER]:
        message = f"The observations barely identify {', '.join(heavy)}: the posterior's tails are too long to have a"
        if min(powers.values()) < 1.2:
            raise MethodError(f"{message} mean. {_CURE}")
        doubts.append(f"{message} variance. {_CURE}")
    return doubts


def _tail_power(draws: Array) -> float:
    """Hill's estimate, from the outermost 2 % of the draws."""
    outermost = np.sort(np.abs(draws - np.median(draws)))[-len(draws) // 50 :]
    return float(1 / max(np.log(outermost / outermost[0]).mean(), 1e-9))


def conflicts(posterior: Posterior, chain: Chain) -> list[str]:
    """Whether the observations contradict the priors, or scatter more than the stated errors allow."""
    stated, doubts = posterior.prior.stated, []
    centre = np.median(chain.draws, axis=0)
    if stated and np.abs(centre[: len(stated)]).max() > 4:
        doubts.append(
            f"The observations move {stated[np.argmax(np.abs(centre[: len(stated)]))]} more than 4 standard deviations "
            "from its prior, so one of the two is likely wrong. Check the units and the prior."
        )
    with np.errstate(all="ignore"):
        values = posterior.prior.values(centre[None])
        if posterior.likelihood.approximate(values):
            doubts.append(
                f"The observations do not record {', '.join(posterior.likelihood.prediction.unrecorded)}, whose effect "
                "is not linear and was averaged out to first order only. Add a column for each, if you can."
            )
        return doubts + posterior.likelihood.misfit(values)
