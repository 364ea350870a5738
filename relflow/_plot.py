"""Plots as plain data, so that results can carry them and a report can be rebuilt without the plugin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

from ._arrays import Array
from ._frozen import freeze


@dataclass(frozen=True)
class Series:
    """One curve. A ``band`` fills from ``y`` up to ``y_high``; ``bars`` take names as ``x``."""

    label: str
    x: Sequence[Any] | Array
    y: Sequence[float | None] | Array
    kind: Literal["line", "points", "band", "bars"] = "line"
    y_high: Sequence[float | None] | Array = ()

    def __post_init__(self) -> None:
        for name in ("x", "y", "y_high"):
            object.__setattr__(self, name, freeze(getattr(self, name)))


@dataclass(frozen=True)
class Plot:
    """Curves on shared axes."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "series", tuple(self.series))

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"series": [dict(vars(series)) for series in self.series]}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "series": [Series(**series) for series in data["series"]]})
