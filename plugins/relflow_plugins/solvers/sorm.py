"""The second-order reliability method, by fitting curvatures at each design point."""

from typing import Any, Literal

import numpy as np
import scipy
from pydantic import Field

from relflow import BudgetSpent, ModelError, Options, Result, Solver, Task

from ..support.design_points import describe, search_doubts
from ..support.first_order.lookout import lookout
from ..support.first_order.modes import governing, smooth_points
from ..support.first_order.reference import MATERIAL, disparity
from ..support.first_order.steady import SteadySurface
from ..support.second_order.cap import Cap
from ..support.second_order.combine import combined_beta
from ..support.second_order.formulas import FORMULAS

#: Breitung's formula is several per cent off at ordinary curvatures, so the formulas get more room than one answer.
_TOLERATED_SPREAD = 1.25
#: A formula's own error is known exactly, and adds to the misfit of the paraboloid, so it gets less room.
_TOLERATED_FORMULA_ERROR = 1.05
_SAMPLE = "Use importance_sampling or `auto`."


class SormOptions(Options):
    formula: Literal["breitung", "laplace", "hohenbichler", "tvedt"] = Field(
        "hohenbichler", description="The formula that gives pf. The details hold all four."
    )
    check: bool = Field(True, description="Spend about four calls a variable to test the paraboloid against g.")


def sorm(task: Task, options: SormOptions) -> Result:
    """Second order: corrects FORM for the curvature of the surface at every known design point."""
    caps = [Cap.at(SteadySurface(task, governing(task, point)), point) for point in smooth_points(task, "sorm")]
    betas = {formula: _beta(caps, [cap.index(formula) for cap in caps]) for formula in FORMULAS}
    details = _details(task, caps, betas)
    if (beta := betas[options.formula]) is None:
        return Result.failure(_undefined(options.formula, caps, betas), **details)
    exact = _beta(caps, [cap.index_of(cap.exact_multiple) for cap in caps])
    doubts = [*search_doubts(task), *_spread_doubts(caps, betas), *(_fit_doubts(caps, exact) if options.check else ())]
    if options.check and not doubts:
        doubts += lookout(task, [cap.point for cap in caps], beta, lambda u: np.any([c.holds(u) for c in caps], axis=0))
    # The paraboloid's own β is a yardstick for later steps, whichever formula was asked for.
    result = Result(beta=beta, details=details, handover={"paraboloid": (exact, doubts)} if options.check else {})
    return result.doubting(*_formula_doubts(options.formula, beta, exact), *doubts)


def _beta(caps: list[Cap], indices: list[float | None]) -> float | None:
    defined = [index for index in indices if index is not None]
    if len(defined) < len(caps):
        return None
    return combined_beta([cap.point.alpha for cap in caps], defined, caps[0].side)


def _details(task: Task, caps: list[Cap], betas: dict[str, float | None]) -> dict[str, Any]:
    described = [describe(task, cap.point) for cap in caps]
    return {
        "formulas": {name: None if beta is None else scipy.special.ndtr(-beta) for name, beta in betas.items()},
        "form_beta": caps[0].point.beta,
        "curvatures": caps[0].kappas,
        "design_point": described[0]["design_point"],
        "importance": described[0]["importance"],
        "design_points": described,
    }


def _undefined(formula: str, caps: list[Cap], betas: dict[str, float | None]) -> str:
    cap = next(cap for cap in caps if cap.index(formula) is None)
    least = 1 + cap.distance * cap.bends.min(initial=0)
    others = " or ".join(name for name, beta in betas.items() if beta is not None)
    return (
        f"The {formula} formula is undefined or gives no probability at the design point with β = "
        f"{cap.point.beta:.3f}, where the least 1 + βκ is {least:.3g}. {_SAMPLE}"
    ) + (f" For a rough figure, set `formula` to {others}." if others else "")


def _formula_doubts(formula: str, beta: float, exact: float | None) -> list[str]:
    if exact is not None and disparity(beta, exact) <= _TOLERATED_FORMULA_ERROR:
        return []
    figure = "" if exact is None else f", which itself gives {scipy.special.ndtr(-exact):.3g}"
    return [f"At this β and curvature the {formula} formula is far from its paraboloid{figure}. {_SAMPLE}"]


def _spread_doubts(caps: list[Cap], betas: dict[str, float | None]) -> list[str]:
    doubts = []
    # Laplace's formula is known to be poor at small β, so it has no vote.
    votes = [betas[name] for name in FORMULAS if name != "laplace"]
    defined = [vote for vote in votes if vote is not None]
    if len(defined) < len(votes) or disparity(min(defined), max(defined)) > _TOLERATED_SPREAD:
        doubts.append(f"The surface is so curved that the formulas disagree, or some are undefined. {_SAMPLE}")
    if any(cap.point.corner for cap in caps):
        doubts.append(f"One of the design points is a corner, which has no curvature. {_SAMPLE}")
    return doubts


def _fit_doubts(caps: list[Cap], fitted: float | None) -> list[str]:
    try:
        misfits = [cap.misfit() for cap in caps]
    except (BudgetSpent, ModelError) as error:
        return [f"The paraboloid could not be checked against g. {error}"]
    indices = [cap.index_of(cap.exact_multiple * misfit) for cap, misfit in zip(caps, misfits, strict=True)]
    probed = _beta(caps, indices)
    if fitted is None or (probed is not None and disparity(fitted, probed) <= MATERIAL):
        return []
    direction = "high" if probed is not None and probed > fitted else "low"
    return [f"The surface is not a paraboloid (it may have a kink), so this pf is probably too {direction}. {_SAMPLE}"]


PLUGIN = Solver(sorm, SormOptions, handles_nan=True)
