"""What a step returns."""

import dataclasses
import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, Literal, Self

from ._frozen import FrozenDict, freeze
from ._plot import Plot

if TYPE_CHECKING:
    from ._problem import Problem

_STORED = (
    "case",
    "step",
    "method",
    "status",
    "pf",
    "beta",
    "cov",
    "interval",
    "calls",
    "reused",
    "warnings",
    "details",
)
_LABELS = {"calls", "reused", "method", "step"}


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A failure probability, and how far to trust it. Give ``pf`` or ``beta``; the other follows."""

    pf: float | None = None
    beta: float | None = None
    cov: float | None = None
    #: 95 % bounds on pf, where the method can measure its error.
    interval: tuple[float, float] | None = None
    status: Literal["ok", "doubtful", "failed"] = "ok"
    warnings: Sequence[str] = ()
    details: Mapping[str, Any] = field(default_factory=FrozenDict)
    plots: Sequence[Plot] = ()
    #: Any objects for later steps, which find them through ``Task.earlier``. They are not saved.
    handover: Mapping[str, Any] = field(default_factory=FrozenDict, compare=False)
    #: The problem that later steps get instead of the present one. It is not saved.
    problem: "Problem | None" = field(default=None, compare=False)
    # relflow fills in the rest when the solver returns.
    calls: int = 0
    reused: int = 0
    method: str = ""
    step: str = ""
    case: Mapping[str, Any] = field(default_factory=FrozenDict)

    def __post_init__(self) -> None:
        pf, beta = (None, None) if self.status == "failed" else _both(self.pf, self.beta)
        measured = pf is not None
        vars(self).update(
            pf=pf,
            beta=beta,
            cov=freeze(float(self.cov)) if measured and self.cov is not None else None,
            interval=_bounds(self.interval) if measured and self.interval is not None else None,
            warnings=tuple(dict.fromkeys(self.warnings)),
            details=freeze(self.details),
            plots=tuple(self.plots),
            case=freeze(self.case),
        )

    @classmethod
    def failure(cls, reason: str, **details: Any) -> Self:
        """No number, and why."""
        return cls(status="failed", warnings=[reason], details=details)

    def doubting(self, *reasons: str) -> Self:
        """This result, made ``doubtful`` if there is any reason. Each says what may be off and what to try."""
        if not reasons:
            return self
        status = "failed" if self.status == "failed" else "doubtful"
        return self.replace(status=status, warnings=[*self.warnings, *reasons])

    def noting(self, *remarks: str) -> Self:
        """This result with more warnings, and the same status."""
        return self.replace(warnings=[*self.warnings, *remarks]) if remarks else self

    def replace(self, **changes: Any) -> Self:
        if changes.keys() <= _LABELS:  # every step does this twice, and nothing needs checking or freezing again
            labelled = object.__new__(type(self))
            vars(labelled).update(vars(self), **changes)
            return labelled
        if ("pf" in changes) != ("beta" in changes):
            changes = {"pf": None, "beta": None} | changes
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """The entry in ``results.json``."""
        stored = {name: freeze(getattr(self, name)) for name in _STORED}
        return stored | ({"plots": [plot.to_dict() for plot in self.plots]} if self.plots else {})

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        plots = [Plot.from_dict(plot) for plot in data.get("plots", ())]
        return cls(**{name: data[name] for name in _STORED}, plots=plots)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name} = {text}" for name, text in self._figures().items())
        return "\n  ".join([f"<Result of {self.method or 'a solver'}: {figures}>", *self.warnings])

    def _repr_html_(self) -> str:
        rows = [("method", self.method), *self._figures().items(), *(("warning", text) for text in self.warnings)]
        cells = "".join(f"<tr><th>{name}</th><td>{html.escape(text)}</td></tr>" for name, text in rows)
        return f"<table>{cells}</table>"

    def _figures(self) -> dict[str, str]:
        figures: dict[str, str] = {"status": self.status}
        if self.pf is not None:
            figures |= {"pf": f"{self.pf:.4g}", "β": f"{self.beta:.4f}"}
        if self.interval:
            figures["95 % interval"] = f"{self.interval[0]:.4g} to {self.interval[1]:.4g}"
        return figures | {"calls": str(self.calls)}


def _both(pf: float | None, beta: float | None) -> tuple[float | None, float | None]:
    if pf is None and beta is None:
        return None, None
    if pf is None and beta is not None:
        pf = math.erfc(beta / math.sqrt(2)) / 2
    if pf is None or not 0 <= pf <= 1 or (beta is not None and math.isnan(beta)):
        raise ValueError(f"pf must lie between 0 and 1, but is {pf} (β = {beta})")
    if beta is None:
        beta = -NormalDist().inv_cdf(pf) if 0 < pf < 1 else math.copysign(math.inf, 0.5 - pf)
    return float(pf), float(beta) + 0.0  # adding zero turns −0.0 into 0.0


def _bounds(interval: Sequence[float]) -> tuple[float, float]:
    low, high = map(float, interval)
    if not low <= high:
        raise ValueError(f"an interval runs from low to high, but this one is {low} to {high}")
    return min(max(low, 0.0), 1.0), min(max(high, 0.0), 1.0)
