"""First-order reliability of a system, after Hohenbichler and Rackwitz (1983), with Ditlevsen's (1979) bounds."""

from typing import Any

import numpy as np
import scipy
from pydantic import Field

from relflow import MethodError, Options, Result, Solver, Task

from ..support.design_points import describe, hand_over
from ..support.first_order.lookout import lookout
from ..support.systems.linearised import Linearised
from ..support.systems.modes import Mode, find_modes

_MOST_CUT_SETS = 2000
#: Details list this many modes in the correlation matrix, cut sets and design points: the likeliest.
_MOST_LISTED = 30
_MOST_DOUBTS = 8
_MOST_IN_SUMMARY = 5
_MOST_NUMBERS_LISTED = 5000


class SystemFormOptions(Options):
    starts: int | None = Field(
        None, ge=1, le=200, description="The most searches for each limit state: 12 on an expression, else 1."
    )
    check: bool = Field(True, description="Spend a few calls on each limit state and cut set to test the planes.")


def system_form(task: Task, options: SystemFormOptions) -> Result:
    """First order for systems: a plane for each limit state, and the multinormal probability of their combination."""
    cuts = task.problem.system.cut_sets
    if len(cuts) > _MOST_CUT_SETS:
        raise MethodError(f"system_form takes {_MOST_CUT_SETS:,} cut sets, and this has {len(cuts):,}. Use a sampler.")
    system = Linearised(find_modes(task, options.starts, options.check), cuts)
    pf, error = system.union.probability
    missed = system.search_doubts()[:_MOST_DOUBTS]
    if not system.points and any(mode.one_sided for mode in system.used_modes):
        raise MethodError(f"No design point was found. {missed[0]} Check the limit state, or use `auto`.")
    doubts = [*missed, *system.shape_doubts(options.check)[:_MOST_DOUBTS]]
    if error > 0.05 * pf:
        doubts.append(f"The multinormal integral is known only to {error / pf:.0%}. Use importance_sampling.")
    if options.check and not doubts and system.points and 0 < pf < 0.5:
        doubts = lookout(task, system.points, -scipy.special.ndtri(pf))
    handover = hand_over(task, system.points, missed) if system.points else {}
    return Result(pf=pf, details=_details(task, system), handover=handover).doubting(*doubts)


def _details(task: Task, system: Linearised) -> dict[str, Any]:
    brief = len(system.modes) * task.dimension > _MOST_NUMBERS_LISTED
    shares = system.mode_shares()
    details = {
        "summary": _summary(system),
        "modes": {mode.name: _mode(task, mode, share, brief) for mode, share in zip(system.modes, shares, strict=True)},
        "mode_correlation": _correlation([mode for mode in system.modes if not mode.one_sided]),
        "wide_bounds": _wide_bounds(system),
        "ditlevsen_bounds": system.union.narrow_bounds,
    }
    if any(len(region.cut) > 1 for region in system.regions):
        details["cut_sets"] = _cut_sets(system)
    if described := [describe(task, point) for point in system.points[:_MOST_LISTED]]:
        details |= {key: described[0][key] for key in ("design_point", "importance")} | {"design_points": described}
    return details


def _summary(system: Linearised) -> str:
    ranked = sorted(zip(system.mode_shares(), system.modes, strict=True), key=lambda pair: -pair[0])
    leading = [(share, mode) for share, mode in ranked[:_MOST_IN_SUMMARY] if not mode.one_sided]
    modes = ", ".join(f"{mode.name} (β = {mode.points[0].beta:.3f}, {min(share, 1):.1%})" for share, mode in leading)
    low, high = system.union.narrow_bounds
    return f"Leading modes and their shares of pf: {modes}. Ditlevsen's bounds on the planes: {low:.6g} to {high:.6g}."


def _mode(task: Task, mode: Mode, share: float, brief: bool) -> dict[str, Any]:
    point = mode.points[0]
    row = {
        "beta": None if mode.one_sided else point.beta,
        "pf": scipy.special.ndtr(-point.beta),
        "share": min(share, 1),
    }
    return row if brief or mode.one_sided else row | {"design_point": describe(task, point)["design_point"]}


def _correlation(modes: list[Mode]) -> dict[str, dict[str, float]]:
    likeliest = {mode.name for mode in sorted(modes, key=lambda mode: mode.points[0].beta)[:_MOST_LISTED]}
    alphas = {mode.name: mode.points[0].alpha for mode in modes if mode.name in likeliest}
    return {a: {b: 1.0 if a == b else np.clip(alphas[a] @ alphas[b], -1, 1) for b in alphas} for a in alphas}


def _wide_bounds(system: Linearised) -> tuple[float, float]:
    """From the probability of each plane alone, and the signs of the correlations between them."""
    lows, highs = [], []
    for planes in (region.planes for region in system.regions):
        each = scipy.special.ndtr(-planes.betas)
        lows.append(each.prod() if _aligned(planes.alphas) else max(each.sum() - len(each) + 1, 0))
        highs.append(each.min())
    if sum(highs) > 1e-12 and _aligned(np.unique(np.vstack([one.planes.alphas for one in system.regions]), axis=0)):
        return max(lows), 1.0 if max(highs) == 1 else -np.expm1(np.log1p(-np.array(highs)).sum())
    return max(lows), min(sum(highs), 1.0)


def _aligned(alphas: Any) -> bool:
    """Whether no two planes are negatively correlated, so that independence is the extreme case."""
    return all((alphas @ alpha).min() > -1e-7 for alpha in alphas)


def _cut_sets(system: Linearised) -> list[dict[str, Any]]:
    rows: dict[tuple[int, ...], dict[str, Any]] = {}
    for region, pf, share in zip(system.regions, system.union.each, system.union.shares, strict=True):
        row = rows.setdefault(region.cut, {"modes": system.label(region.cut), "pf": 0.0, "share": 0.0})
        row |= {"pf": row["pf"] + pf, "share": row["share"] + share}
    return sorted(rows.values(), key=lambda row: -row["pf"])[:_MOST_LISTED]


PLUGIN = Solver(system_form, SystemFormOptions, handles_nan=True)
