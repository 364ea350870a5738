"""A study, read and ready to run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from .._errors import InputError, inside, unknown
from .._options import validate
from .._problem import Problem
from .._progress import Progress
from .._registry import Registry, registry_with
from .case import Case
from .keys import ALL_KEYS, PROBLEM_KEYS, Settings
from .source import Source
from .steps import read_steps, step_specs
from .sweep import Values, describe_case, read_sweep

_SETTABLE = ("title", "seed", "target_beta")


class Study:
    """``overrides`` are the values of ``--set``. Without a ``registry``, the study's own plugins are imported."""

    def __init__(
        self, source: Source, overrides: Mapping[str, Any], *, seed: int | None = None, registry: Registry | None = None
    ) -> None:
        self.source, self.overrides = source, dict(overrides)
        with source.placing():
            self.settings = read_settings(source.data)
            registry = registry or registry_with(self.settings.plugins or (), source.folder)
            keys = {key: source.data.get(key) for key in PROBLEM_KEYS}
            problem = Problem(**keys, plugins=registry, folder=source.folder)  # type: ignore[arg-type]
            self.base = Case(problem, read_steps(step_specs(source.data.get("steps")), registry))
            self._apply_overrides()
            self.sweep = read_sweep(source.data.get("sweep"), self.base, self.overrides)
        if seed is not None:
            self.settings = validate(Settings, dict(self.settings) | {"seed": seed})

    @property
    def cases(self) -> Sequence[Values]:
        return self.sweep.cases if self.sweep else [{}]

    def case(self, values: Values) -> Case:
        return self.base.with_values(self.sweep.changes(values)) if self.sweep else self.base

    def check(self, may_import_model: bool, progress: Progress) -> None:
        """Raise InputError for any fault, in any case, that shows without a run of the model."""
        problem = self.base.problem
        with self.source.placing():
            if problem.model:
                with inside("model"):
                    problem.model.check(problem._offered_to_model)
            if may_import_model:
                problem.names  # noqa: B018 - imports a Python model, and matches its signature to the study
            for index, values in enumerate(self.cases):
                if self.sweep:
                    progress.show("cases", "checking cases", index, len(self.cases))
                with self._blaming_case(index, values):
                    self.case(values).check(may_import_model)
        progress.hide("cases")

    def _apply_overrides(self) -> None:
        own = {key: value for key, value in self.overrides.items() if key in _SETTABLE and key not in self.base.inputs}
        values = {key: value for key, value in self.overrides.items() if key not in own}
        try:
            self.settings = validate(Settings, dict(self.settings) | own)
            self.base = self.base.with_values(values)
        except InputError as error:
            raise InputError(error.message, error.path, f"--set {describe_case(self.overrides)}") from error

    @contextmanager
    def _blaming_case(self, index: int, values: Values) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.sweep is None:
                raise
            key = self.base.blame(error, values)
            if index == 0 and key is None:  # the fault may be the study's own
                self.base.check(may_import_model=False)
            message = f"in the case {describe_case(values)}: {InputError(error.message, error.path)}"
            raise self.sweep.error(message, index, key) from error


def read_settings(data: Mapping[str, Any]) -> Settings:
    for key in data:
        if key not in ALL_KEYS:
            raise _stranger(key)
    given = {key: value for key, value in data.items() if key in Settings.model_fields and value is not None}
    if isinstance(given.get("plugins"), str):
        given["plugins"] = [given["plugins"]]
    return validate(Settings, given)


def _stranger(key: object) -> InputError:
    if key in ("method", "samples", "target_cov", "max_calls"):
        return InputError(f"{key!r} belongs in a step, as in steps: [{{method: monte_carlo, samples: 1e5}}].", [key])
    return unknown("key", key, ALL_KEYS, [str(key)])
