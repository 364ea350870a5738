"""Looks around a design point for what would make it misleading: nearer ones, others, and a bent or thin region."""

from dataclasses import dataclass, field

from relflow import BudgetSpent, MethodError, ModelError

from .hasofer_lind import norm
from .point import DesignPoint
from .probes import Findings, look_along_idle, look_round, probe
from .search import RIVAL_REACH, accounted_for, find_points, follow
from .surface import Surface

#: The probes give the error of the tangent plane only roughly, so doubt starts well short of a factor of two.
_TOLERATED_RATIO = 1.5
_MOST_MOVES = 3
_ELSEWHERE = (
    "The surface is also crossed away from the design point, which this pf leaves out. "
    "Set `starts: 8` to look for more design points, or use `auto`."
)
_SAMPLE = "Use `auto` or a sampler."


@dataclass
class Review:
    #: Nearest first.
    points: list[DesignPoint]
    #: Why the points may not describe all of the failure region, however well each is used.
    search_doubts: list[str] = field(default_factory=list)
    #: Why a plane is a poor fit at the nearest point.
    shape_doubts: list[str] = field(default_factory=list)


def review(surface: Surface, point: DesignPoint, starts: int, check: bool) -> Review:
    found = Review([point])
    try:
        findings = _move_nearer(surface, found) if check else None
        nearest = found.points[0]
        found.points = find_points(surface, starts, nearest)
        if findings:
            _judge(surface, found, findings if found.points[0] is nearest else probe(surface, found.points[0]))
            if starts == 1 and _has_rivals(surface, found, point):
                found.search_doubts.append(_ELSEWHERE)
    except (BudgetSpent, ModelError) as error:
        found.search_doubts.append(f"The design point could not be checked. {error}")
    if _nearer_seen(surface, found.points[0]):
        found.search_doubts.append(f"The surface comes nearer than this design point, so β is too large. {_SAMPLE}")
    return found


def _has_rivals(surface: Surface, found: Review, first: DesignPoint) -> bool:
    """Whether there are signs of other design points, when none was looked for."""
    nearest = found.points[0]
    if found.search_doubts or found.shape_doubts:
        return False
    if norm(first.u - nearest.u) > 1:
        # The search left a saddle, and a saddle has a valley on its other side too.
        mirrored = 2 * (nearest.u @ first.alpha) * first.alpha - nearest.u
        other = first if _matters(first, nearest) else follow(surface, mirrored)
        if other and _matters(other, nearest) and norm(other.u - nearest.u) > 1:
            return True
    if not accounted_for(look_round(surface, nearest), [nearest]).all():
        return True
    others = (follow(surface, lead) for lead in look_along_idle(surface, nearest)[:_MOST_MOVES])
    return any(other is None or _matters(other, nearest) for other in others)


def _matters(other: DesignPoint, nearest: DesignPoint) -> bool:
    return other.beta**2 < nearest.beta**2 + RIVAL_REACH


def _move_nearer(surface: Surface, found: Review) -> Findings:
    """A search that runs along a line of symmetry can settle on a saddle. Leave it for the true minimum."""
    for _ in range(_MOST_MOVES):
        point = found.points[0]
        findings = probe(surface, point)
        lead = surface.nearest[surface.at_origin > 0] if _nearer_seen(surface, point) else findings.nearer
        better = None if lead is None else follow(surface, lead)
        if better is None or abs(better.beta) > abs(point.beta) - 1e-4:
            return findings
        found.points = [better]
    return probe(surface, found.points[0])


def _nearer_seen(surface: Surface, point: DesignPoint) -> bool:
    across = surface.nearest.get(surface.at_origin > 0)
    return across is not None and norm(across) < abs(point.beta) - max(0.02, 5 * surface.blur)


def _judge(surface: Surface, found: Review, findings: Findings) -> None:
    point = found.points[0]
    if not findings.deep:
        _refuse_touching(surface, point)
        found.search_doubts.append(
            f"The region behind the design point is thin, and FORM takes it as endless. {_SAMPLE}"
        )
    if findings.opposite is not None and not accounted_for(findings.opposite[None], found.points)[0]:
        found.search_doubts.append(_ELSEWHERE)
    if findings.undefined:
        found.search_doubts.append("g is undefined (NaN) at points as likely as the design point. Mend the model.")
    if point.corner:
        found.shape_doubts.append(f"The design point is a corner, so a plane overstates what lies beyond. {_SAMPLE}")
    elif not 1 / _TOLERATED_RATIO <= findings.ratio <= _TOLERATED_RATIO:
        direction = "low" if (findings.ratio > 1) == (point.beta > 0) else "high"
        found.shape_doubts.append(
            f"The surface is strongly curved, so this pf is likely to be well too {direction}. "
            "Use sorm, importance_sampling or `auto`."
        )


def _refuse_touching(surface: Surface, point: DesignPoint) -> None:
    """g may fall to zero and rise again, as (X − 3)² does, without ever failing."""
    side = 1.0 if surface.at_origin > 0 else -1.0
    if side * surface.value(point.u + side * point.alpha * 0.02) > 0 or surface.at_origin == 0:
        raise MethodError(f"g touches zero but does not cross it there, so that is no design point. {_SAMPLE}")
