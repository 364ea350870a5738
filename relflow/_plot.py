"""Plots as plain data, so that results can carry them and a report can be rebuilt without the plugin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Self

from ._arrays import Array
from ._frozen import freeze

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Series:
    """One curve. ``x`` holds numbers or names, and None or NaN leaves a gap.

    A ``band`` fills from ``y`` up to ``y_high``, or without ``y_high`` fills the outline of its points. It takes
    the colour of the series whose label its own begins with. A ``guide`` is a dashed line, and with no ``x`` is
    level across the plot. ``rings`` draw attention to points.
    """

    label: str
    x: Sequence[Any] | Array
    y: Sequence[float | None] | Array
    kind: Literal["line", "points", "band", "bars", "guide", "rings"] = "line"
    y_high: Sequence[float | None] | Array = ()

    def __post_init__(self) -> None:
        for name in ("x", "y", "y_high"):
            given = getattr(self, name)
            object.__setattr__(self, name, freeze(given.tolist() if hasattr(given, "tolist") else list(given)))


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

    def svg(self) -> str:
        """The plot as the report draws it: the text of an SVG file."""
        from ._report.drawing.svg import svg

        return str(svg(self))

    def figure(self) -> "Figure":
        """The plot as a Matplotlib figure, to restyle or to save with its ``savefig``."""
        from ._report.drawing.figure import figure

        return figure(self)

    def _repr_svg_(self) -> str:
        return self.svg()

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"series": [dict(vars(series)) for series in self.series]}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "series": [Series(**series) for series in data["series"]]})
