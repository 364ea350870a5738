"""FORM's answer, as a base to build on or as a yardstick for a cruder method."""

import math

import numpy as np
import scipy

from relflow import BudgetSpent, MethodError, ModelError, Result, Task

from ..design_points import DesignPoint, known_points, search_doubts
from .lookout import one_plane_doubts

#: Two estimates of pf that differ by more than this factor would lead to different decisions.
MATERIAL = 1.1
#: As much as FORM allows itself.
_ROOM_FOR_CURVATURE = 1.5


def first_order(task: Task) -> tuple[DesignPoint, list[str]]:
    """The nearest known design point, and every reason why its tangent plane may give the wrong pf."""
    points = known_points(task)
    source = next(result for result in task.earlier if result.handover.get("design_points") is points)
    doubts = [*search_doubts(task), *(source.warnings if source.status == "doubtful" else ())]
    # A step that knows more than the plane, such as system_form or a design by it, shows how far off the plane is.
    room = MATERIAL if len(points) > 1 or len(task.problem.system.names) > 1 else _ROOM_FOR_CURVATURE
    if not doubts and source.beta is not None and disparity(points[0].beta, source.beta) > room:
        doubts.append(f"This follows the likeliest design point alone, and {source.method} gives pf = {source.pf:.3g}.")
    return points[0], doubts


def disparity(beta: float, other: float) -> float:
    """The factor, one or more, between the probabilities of the rarer outcome at two values of β."""
    side = math.copysign(1, other)
    gap = abs(scipy.special.log_ndtr(-side * beta) - scipy.special.log_ndtr(-side * other))
    return float(np.exp(min(gap, 700)))


def against_form(task: Task, result: Result, cause: str) -> Result:
    """``result``, doubtful unless FORM bears it out. ``cause`` says why the method may differ."""
    assert result.beta is not None
    try:
        point, doubts = first_order(task)
    except (BudgetSpent, MethodError, ModelError) as error:
        return result.doubting(f"This could not be checked against FORM. {error}")
    if disparity(result.beta, point.beta) > MATERIAL:
        pf = scipy.special.ndtr(-point.beta)
        result = result.doubting(f"{cause} FORM gives β = {point.beta:.4f} (pf = {pf:.3g}). Use sorm or `auto`.")
    if not doubts and result.status == "ok":
        doubts = one_plane_doubts(task, known_points(task))
    return result.doubting(*doubts).replace(details={**result.details, "form_beta": point.beta})
