"""Breitung's (1991) asymptotic approximation in physical space, by Laplace's method."""

from typing import Literal

import numpy as np
import scipy
from pydantic import Field

from relflow import MethodError, ModelError, Options, Result, Solver, Task

from ..support.design_points import known_points, search_doubts
from ..support.first_order.modes import smooth_points
from ..support.first_order.reference import against_form, disparity
from ..support.second_order.combine import combined_beta
from ..support.second_order.likeliest import Likeliest, likeliest

#: The paraboloid may itself be a few per cent off, and the two errors together should stay near a tenth.
_TOLERATED_GAP = 1.07
_NATURE = "The asymptotic formula is poor at small β, and where the density is far from a bell shape."
_PLANE = "Order 1 takes the surface as a plane in physical space."


class AsymptoticOptions(Options):
    order: Literal[1, 2] = Field(2, description="1 takes the surface as a plane in physical space, 2 as a quadric.")
    check: bool = Field(True, description="Compare with sorm, which is run unless an earlier step has done so.")


def asymptotic(task: Task, options: AsymptoticOptions) -> Result:
    """Expands the joint density about its largest value on the failure surface, in physical space."""
    peaks = _peaks(task, options.order)
    beta = combined_beta([peak.alpha for peak in peaks], [peak.index for peak in peaks], peaks[0].side)
    result = Result(beta=beta, details={"likeliest_point": task.problem.by_name(peaks[0].x)})
    result = result.doubting(*search_doubts(task))
    cause = _NATURE if options.order == 2 else f"{_PLANE} {_NATURE}"
    return _against_sorm(task, result, cause) if options.check else against_form(task, result, cause)


def _peaks(task: Task, order: int) -> list[Likeliest]:
    peaks: list[Likeliest] = []
    for point in smooth_points(task, "asymptotic"):
        peak = likeliest(task, point, order)
        if all(np.linalg.norm(peak.u - other.u) > 0.1 for other in peaks):
            peaks.append(peak)
    if len({peak.side for peak in peaks}) > 1:
        raise MethodError("The surface passes too near the mode of the density for this expansion. Use `auto`.")
    return sorted(peaks, key=lambda peak: peak.index)


def _against_sorm(task: Task, result: Result, cause: str) -> Result:
    earlier = [step for step in task.earlier if step.method == "sorm" and "paraboloid" in step.handover]
    same = [step for step in earlier if step.details["form_beta"] == known_points(task)[0].beta]
    try:
        sorm = same[-1] if same else task.solve("sorm")
    except ModelError as error:
        sorm = Result.failure(str(error))
    beta, doubts = sorm.handover.get("paraboloid", (None, ()))
    if beta is None or result.beta is None:
        return result.doubting(f"This could not be checked against sorm. {sorm.warnings[0]}")
    if doubts:
        return result.doubting(*(f"The check by sorm is itself in doubt. {text}" for text in doubts))
    if disparity(result.beta, beta) > _TOLERATED_GAP:
        pf = scipy.special.ndtr(-beta)
        return result.doubting(f"{cause} The paraboloid of sorm gives pf = {pf:.3g}. Use sorm or `auto`.")
    return result


PLUGIN = Solver(asymptotic, AsymptoticOptions, handles_nan=True)
