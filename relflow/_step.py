"""One step of a study: a method and its validated options."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from ._errors import InputError, inside, unknown
from ._options import Options, mapping, validate
from ._plugin import Choice, Solver
from ._problem import Problem
from ._registry import Registry

DEFAULT_METHOD = "auto"
_SURROGATE_DRIVER = "surrogate_assisted"


class CommonOptions(Options):
    """What every step takes."""

    method: str = Field(description="The reliability method.")
    name: str | None = Field(None, min_length=1, description="The step's name in results and sweeps; else the method.")
    max_calls: int | None = Field(None, ge=1, description="The most points at which the true model may be needed.")
    transform: str | dict[str, Any] | None = Field(
        None, description="The map from standard normal space: a name, or a mapping with `type` and options."
    )
    surrogate: str | dict[str, Any] | None = Field(
        None, description="A stand-in to train and solve on: a name, or a mapping with `type` and options."
    )


@dataclass(frozen=True)
class Step:
    name: str
    method: str
    solver: Solver
    options: Options
    max_calls: int | None
    transform: Choice | None
    surrogate: Choice | None
    spec: Mapping[str, Any]

    @property
    def needs_limit_state(self) -> bool:
        needs = self.solver.needs_limit_state
        return needs(self.options) if callable(needs) else needs

    def check(self, problem: Problem) -> None:
        """Raise InputError if the step cannot apply to ``problem``. No model is run or imported."""
        if self.needs_limit_state and not problem.system.names:
            raise InputError(f"{self.method} needs a limit_state or a model; add one to the study.")
        if self.needs_limit_state and not problem.declared and not problem.uncertain and not problem._thresholds:
            raise InputError(f"{self.method} needs at least one random variable; add one under `variables`.")
        if self.surrogate and not self.needs_limit_state:
            raise InputError(f"{self.method} has no limit state here for a surrogate to learn.", ["surrogate"])
        if self.solver.check:
            self.solver.check(problem, self.options)


def read_step(spec: object, registry: Registry) -> Step:
    given = {"method": spec} if isinstance(spec, str) else mapping(spec, "{method: form}")
    keys = CommonOptions.model_fields
    if "method" not in given:
        for key in given:
            if "'method'" in (misspelt := unknown("key", key, keys, [str(key)])).message and key not in keys:
                raise misspelt
        if named := [key for key in given if key in registry.entries["solvers"]]:
            raise InputError(f"write the method beside its options, as in {{method: {named[0]}, max_calls: 1000}}.")
    common = validate(CommonOptions, {key: value for key, value in given.items() if key in keys})
    with inside("method"):
        entry = registry.entry("solvers", common.method)
        solver = entry.load()
    own = {key: value for key, value in given.items() if key not in keys}
    return Step(
        name=common.name or entry.name,
        method=entry.name,
        solver=solver,
        options=validate(solver.options, own, other_keys=keys, check_step=lambda inner: read_step(inner, registry)),
        max_calls=common.max_calls,
        transform=_choice("transform", common.transform, registry),
        surrogate=_choice("surrogate", common.surrogate, registry),
        spec=given,
    )


def through_surrogate(step: Step, registry: Registry) -> Step:
    """The step that trains ``step``'s surrogate and then runs ``step`` on it."""
    outer = {key: value for key, value in step.spec.items() if key in CommonOptions.model_fields}
    inner = {key: value for key, value in step.spec.items() if key not in outer} | {"method": step.method}
    return read_step(outer | {"method": _SURROGATE_DRIVER, "step": inner}, registry)


def _choice(key: str, spec: object, registry: Registry) -> Choice | None:
    with inside(key):
        return None if spec is None else registry.choose(key + "s", spec)
