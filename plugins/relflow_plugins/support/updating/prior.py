"""What is known of the parameters beforehand, in coordinates that may take any value."""

from collections.abc import Mapping, Sequence

import numpy as np

from relflow import Array, MethodError, Problem, Task

from ..parameters import alone, closure, partners, specs, words
from .axes import Axis, Logarithmic, Scores
from .joint import joints_of
from .options import MOST_PARAMETERS
from .prediction import Values
from .setup import Setup

_SPREAD_KEYS = ("std", "cov", "scale", "sigma_log")


class Prior:
    """The coordinates are the standard normal space of the stated priors, followed by the flat parameters.

    A flat prior on a spread σ is uniform in ln √(σ² + s²), where s² in ``floors`` is the scatter that would remain
    without it. That is Jeffreys' prior, and unlike 1/σ it gives a proper posterior when s is not zero.
    """

    def __init__(self, task: Task, setup: Setup, used: Sequence[str]) -> None:
        problem = task.problem
        self.flat = setup.flat
        self.stated = sorted(_linked(problem, [name for name in used if name not in self.flat], self.flat))
        self.names = [*self.stated, *self.flat]
        if len(self.names) > MOST_PARAMETERS:
            raise MethodError(f"There are {len(self.names)} parameters to update, and the limit is {MOST_PARAMETERS}.")
        self.spreads = _spreads(setup) & set(self.names)
        self.floors: dict[str, float] = {}
        self.axes = {name: self._axis(problem, name) for name in self.names}
        #: The earlier updates that these priors came from.
        self.earlier = joints_of(problem, self.stated)
        self._transform = task.about(alone(problem, self.stated)).transform if self.stated else None
        guesses = [problem.constants.get(name, 0.0) for name in self.flat]
        self.start = np.array([0.0] * len(self.stated) + list(map(self._start, self.flat, guesses)))

    def values(self, z: Array) -> dict[str, Array]:
        count = len(self.stated)
        stated = self._transform.to_x(np.clip(z[:, :count], -37, 37)).T if self._transform else ()
        flat = [self.axes[name].value(column) for name, column in zip(self.flat, z.T[count:], strict=True)]
        return {name: column[:, None] for name, column in zip(self.names, [*stated, *flat], strict=True)}

    def log_density(self, z: Array, values: Values) -> Array:
        """In the coordinates, up to a constant."""
        return self._beyond_stated(values) - (z[:, : len(self.stated)] ** 2).sum(axis=1) / 2

    def log_pdf(self, values: Values) -> Array:
        """In the parameters themselves, up to a constant."""
        stated = self._transform.log_pdf(np.hstack([values[name] for name in self.stated])) if self._transform else 0
        slopes = sum(self.axes[name].log_slope(values[name][:, 0]) for name in self.flat)
        return stated + slopes + self._beyond_stated(values)

    def _beyond_stated(self, values: Values) -> Array:
        columns = {name: column[:, 0] for name, column in values.items()}
        total = sum(joint.log_ratio(columns) for joint in self.earlier)
        return total - sum(np.log1p(floor / columns[name] ** 2) for name, floor in self.floors.items())  # type: ignore[return-value]

    def _axis(self, problem: Problem, name: str) -> Axis:
        if name in self.flat:
            return Logarithmic() if name in self.spreads else Axis()
        prior = problem.uncertain[name]
        if isinstance(earlier := getattr(prior, "axis", None), Axis):
            return earlier
        if name in self.spreads and prior.support[0] < 0:
            return Logarithmic()
        return Axis() if words(specs(problem)[name]) & problem.uncertain.keys() else Scores(prior)

    def _start(self, name: str, guess: float) -> float:
        return guess if name not in self.spreads else np.log(guess) if guess > 0 else 0.0


def _linked(problem: Problem, names: Sequence[str], flat: Sequence[str]) -> set[str]:
    """These parameters, and those that the data inform indirectly: by correlation, or as the source of a prior."""
    written = specs(problem)

    def sources(name: str) -> set[str]:
        return closure([name], lambda word: words(written.get(word)) & problem.constants.keys())

    def linked(name: str) -> set[str]:
        if joined := partners(problem, name) & problem.declared.keys():
            raise MethodError(
                f"The parameter {name} is correlated with the variable {min(joined)}, and an update cannot keep that "
                "correlation. Write the variable's distribution in terms of the parameter instead."
            )
        if beneath := sources(name) & set(flat):
            raise MethodError(f"The prior of {name} rests on {min(beneath)}, which is flat. Give that a prior too.")
        together = {other for joint in joints_of(problem, [name], whole=False) for other in joint.names}
        return ((partners(problem, name) | sources(name) | together) & problem.uncertain.keys()) - set(flat)

    return closure(names, linked)


def _spreads(setup: Setup) -> set[str]:
    """The parameters that stand, by themselves, for a standard deviation or the like."""
    entries = [spec for spec in setup.formulas.specs.values() if isinstance(spec, Mapping)]
    texts = [setup.options.sigma, *(spec.get(key) for spec in entries for key in _SPREAD_KEYS)]
    return {text.strip() for text in texts if isinstance(text, str)}
