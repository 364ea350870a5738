"""What the four-moment methods have in common: find the moments, fit, check, and draw."""

import contextlib
from collections.abc import Callable

import numpy as np

from relflow import Array, InputError, MethodError, Plot, Result, Series, Task

from .checks import TOLERANCE, Verdict, against_sample, against_witness, extrapolation
from .entropy import fit_entropy
from .lambda_fit import fit_lambdas
from .moments import Fit, Moments, require_possible
from .options import MomentOptions
from .sources import Evidence, gather
from .squares import fit_squares

#: With no g to count failures of, nothing but the moments vouches for the tail.
_RAREST_UNCHECKED = 0.01
_DRAWN_REACH, _FARTHEST_DRAWN = 4.0, 10.0


def four_moments(task: Task, options: MomentOptions, name: str, fitter: Callable[[Moments], Fit]) -> Result:
    evidence = gather(task, options)
    moments = evidence.moments
    details = {"summary": f"{name} was fitted to four moments of g, {evidence.origin}.", "moments": moments._asdict()}
    try:
        require_possible(moments.skewness, moments.kurtosis)
        fit = fitter(moments)
    except InputError:
        reason = "The moments found belong to no continuous distribution: g is stepped, or too irregular for them."
        return Result.failure(f"{reason} Use a sampler.", **details)
    except MethodError as error:
        return Result.failure(str(error), **details)
    verdict = _judge(task, fit.pf, evidence)
    result = Result(
        pf=fit.pf,
        interval=verdict.interval,
        details=details | dict(fit.details),
        plots=[_plot(moments, fit, verdict.values)],
    )
    if options.known:
        result = result.noting("The moments were taken as given. They cannot show a kink or a rare second mode of g.")
    return result.doubting(*fit.doubts, *verdict.doubts)


def _judge(task: Task, pf: float, evidence: Evidence) -> Verdict:
    if evidence.sample is not None:
        return against_sample(pf, evidence.sample)
    if evidence.witness is not None:
        return against_witness(task, pf, evidence, evidence.witness)
    return Verdict(extrapolation(pf, _RAREST_UNCHECKED) or _rivals(pf, evidence.moments))


def _rivals(pf: float, moments: Moments) -> tuple[str, ...]:
    """Where densities with the same moments disagree, the moments do not settle pf."""
    try:
        answers = [pf, fit_entropy(moments).pf, fit_lambdas(moments).pf]
    except MethodError:
        return ("These moments are too far from a bell shape for a second density to confirm the answer. Sample g.",)
    with contextlib.suppress(MethodError):
        answers.append(fit_squares(moments).pf)
    if max(answers) <= TOLERANCE * min(answers):
        return ()
    return (
        f"Densities with these same moments give pf from {min(answers):.3g} to {max(answers):.3g}, "
        "so the moments do not settle it. Sample g.",
    )


@np.errstate(all="ignore")
def _plot(moments: Moments, fit: Fit, values: Array | None) -> Plot:
    limit = min(max(moments.limit, -_FARTHEST_DRAWN), _FARTHEST_DRAWN)
    z = np.linspace(min(-_DRAWN_REACH, limit - 1), max(_DRAWN_REACH, limit + 1), 121)
    g = moments.mean + moments.std * z
    series = [Series("fitted density", g, fit.density(z) / moments.std)]
    if limit > z[0] and limit == moments.limit:
        tail = np.linspace(z[0], limit, 41)
        heights = fit.density(tail) / moments.std
        series.append(Series("failure", moments.mean + moments.std * tail, np.zeros(len(tail)), "band", heights))
    if values is not None:
        counts, _ = np.histogram((values - moments.mean) / moments.std, z[::4])
        series.append(Series("counted", g[2::4], counts / (len(values) * (z[4] - z[0]) * moments.std), "points"))
    return Plot("Fitted density of g", "g", "density", series)
