"""The answers of the three approaches side by side, as a table and as a plot."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from relflow import Array, Plot, Series

from ..sampling.estimate import Estimate

_LABELS = {"non_gaussian": "non-Gaussian, with clumps", "gaussian": "Gaussian baseline", "simulation": "simulation"}
_SHARES = np.arange(21.0)


def times_up_to(duration: float) -> Array:
    return duration * _SHARES / (len(_SHARES) - 1)


def tabulate(times: Array, curves: Mapping[str, Array], approach: str) -> list[dict[str, Any]]:
    """A row for each duration, in which the step's own answer is called pf."""
    others = {name: curve for name, curve in curves.items() if name != approach}
    columns = {"duration": times, "pf": curves[approach], **others}
    rows: list[dict[str, Any]] = [{} for _ in range(len(times))]
    for name, column in columns.items():
        for row, value in zip(rows, column.tolist(), strict=True):
            row[name] = value
    return rows


def plot(times: Array, curves: Mapping[str, Array]) -> Plot:
    series: Sequence[Series] = [Series(label, times, curves[name]) for name, label in _LABELS.items() if name in curves]
    if "low" in curves:
        series = [*series, Series("simulation, 95 % interval", times, curves["low"], "band", curves["high"])]
    return Plot("First-passage probability", "duration (s)", "pf", series)


def compare(answers: Mapping[str, float], simulated: Estimate) -> str:
    """Where each formula's pf stands against the simulation's interval."""

    def place(pf: float) -> str:
        return "below" if pf < simulated.low else "above" if pf > simulated.high else "within"

    return ", and ".join(f"{name} gives {pf:.3g}, {place(pf)} the interval" for name, pf in answers.items()) + "."
