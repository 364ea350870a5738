"""The description of a reliability problem."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from ._arrays import Array
from ._errors import InputError, inside, unknown
from ._execution.callables import model_of_callables
from ._execution.model import Model
from ._frozen import FrozenDict
from ._fuzzy import read_membership
from ._inputs import read_inputs
from ._limit_states import LONE_OUTPUT, LimitStates
from ._probability.dependence import Dependence, read_dependence
from ._probability.distribution import Distribution
from ._probability.marginal import Conditional, build_marginal, with_parameter
from ._registry import Registry, registry_with
from ._system import read_system
from ._tables import variables_table


class Problem:
    """Uncertain inputs and what counts as failure. The arguments are the keys of a study file.

    ``limit_state`` may also be a function, called with one keyword argument for each name in its signature.
    A variable may also be a frozen SciPy distribution. Paths start from ``folder``. Building a problem runs
    no model, and a problem never changes: ``replace`` and ``with_values`` give new ones.
    """

    def __init__(
        self,
        variables: Mapping[str, Any] | str | Path | None = None,
        limit_state: str | Callable[..., Any] | Mapping[str, Any] | None = None,
        *,
        parameters: Mapping[str, Any] | None = None,
        correlation: Any = None,
        copula: Any = None,
        define: Mapping[str, Any] | None = None,
        system: Any = None,
        membership: Mapping[str, Any] | None = None,
        model: Mapping[str, Any] | None = None,
        plugins: Iterable[object] = (),
        folder: str | Path = ".",
    ) -> None:
        self.folder = Path(folder).absolute()
        self._registry = plugins if isinstance(plugins, Registry) else registry_with(plugins, self.folder)
        #: Variables that relflow added itself, which the model must not be given.
        self._auxiliary: frozenset[str] = frozenset()
        self.model: Model | None = None
        empty = dict.fromkeys(("variables", "limit_state", "model"))
        self._build(
            FrozenDict(empty),
            {
                "variables": variables,
                "limit_state": limit_state,
                "parameters": parameters,
                "correlation": correlation,
                "copula": copula,
                "define": define,
                "system": system,
                "membership": membership,
                "model": model,
            },
        )

    def replace(self, **keys: Any) -> Self:
        """This problem with some of its top-level keys given anew. ``spec`` holds the present ones."""
        for key in keys.keys() - self.spec.keys():
            raise unknown("key", key, self.spec)
        changed = object.__new__(type(self))
        vars(changed).update({key: vars(self)[key] for key in ("folder", "_registry", "_auxiliary", "model")})
        changed._build(self.spec, keys)
        return changed

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """This problem with new values for parameters (``P``) or for their distributions' parameters (``d.mean``)."""
        sections = {key: dict(self.spec[key] or {}) for key in ("parameters", "variables")}
        for target, value in values.items():
            name, _, key = target.partition(".")
            entries = next((entries for entries in sections.values() if name in entries), None)
            if entries is None:
                raise unknown("variable or parameter", name, [*sections["parameters"], *sections["variables"]])
            entries[name] = with_parameter(entries[name], key, value, self._registry) if key else value
        return self.replace(**sections)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The random variables that can affect failure: the columns of every array of points.

        They are sorted, so that the order in which a study lists them changes no result.
        """
        used = {*self._limit_states.inputs_used, *self._model_inputs} & self.declared.keys()
        for name, marginal in reversed(list(self.declared.items())):
            if name in used and isinstance(marginal, Conditional):
                used.update(marginal.parents)
        return tuple(sorted(used))

    @cached_property
    def variables(self) -> Mapping[str, Distribution | Conditional]:
        """The distribution of each of ``names``, in the order of the study."""
        used = set(self.names)
        return FrozenDict({name: marginal for name, marginal in self.declared.items() if name in used})

    @cached_property
    def dependence(self) -> Dependence:
        """The stated correlations and copulas among ``names``."""
        return self.declared_dependence.among(self.names)

    def by_name(self, values: Sequence[float] | Array) -> dict[str, float]:
        """One value for each column, as a mapping in the order of the study."""
        numbers = np.asarray(values, dtype=float).tolist()
        if len(numbers) != len(self.names):
            raise ValueError(f"expected {len(self.names)} values, one for each variable, but got {len(numbers)}")
        return {name: numbers[column] for name, column in self._columns}

    @cached_property
    def _columns(self) -> list[tuple[str, int]]:
        column_of = {name: column for column, name in enumerate(self.names)}
        return [(name, column_of[name]) for name in self.variables]

    def __repr__(self) -> str:
        limit_states = {name: expression.text for name, expression in self._limit_states.expressions.items()}
        return f"<Problem of {', '.join(self.declared) or 'no variables'}: {limit_states}>"

    @cached_property
    def _model_inputs(self) -> tuple[str, ...]:
        # Not worked out sooner, because a Python model must be imported to read its signature.
        with inside("model"):
            return tuple(self.model.inputs(self._offered_to_model)) if self.model else ()

    @property
    def _offered_to_model(self) -> list[str]:
        return [name for name in (*self.declared, *self.constants) if name not in self._auxiliary]

    def _build(self, old: Mapping[str, Any], changes: Mapping[str, Any]) -> None:
        spec = {**old, **{key: _copied(value) for key, value in changes.items()}}
        if isinstance(spec["variables"], str | Path):
            with variables_table(self.folder / spec["variables"]) as spec["variables"]:
                self._build_inputs(spec)
        else:
            self._build_inputs(spec)
        if "limit_state" in changes:
            spec |= model_of_callables(spec["limit_state"], spec["model"])
        if spec["model"] is not old["model"]:
            with inside("model"):
                choice = None if spec["model"] is None else self._registry.choose("models", spec["model"])
                self.model = choice.build(self.folder) if choice else None
        self._build_failure(spec)
        #: The keys that this problem was built from.
        self.spec: Mapping[str, Any] = FrozenDict(spec)

    def _build_inputs(self, spec: Mapping[str, Any]) -> None:
        build = partial(build_marginal, registry=self._registry, folder=self.folder)
        inputs = read_inputs(spec["variables"], spec["parameters"], build)
        #: Every random variable of the study, used or not, in its order.
        self.declared: Mapping[str, Distribution | Conditional] = FrozenDict(inputs.random)
        #: The parameters that are uncertain through lack of knowledge.
        self.uncertain: Mapping[str, Distribution] = FrozenDict(inputs.uncertain)
        #: Fixed parameters and variables, and the mean of each uncertain parameter.
        self.constants: Mapping[str, float] = FrozenDict(inputs.constants)
        #: The stated dependence among all of ``declared`` and ``uncertain``.
        self.declared_dependence = read_dependence(
            spec["correlation"], spec["copula"], {**inputs.uncertain, **inputs.random}, inputs.constants, self.folder
        )

    def _build_failure(self, spec: Mapping[str, Any]) -> None:
        limit_state = LONE_OUTPUT if spec["limit_state"] is None and self.model else spec["limit_state"]
        self._limit_states = LimitStates(limit_state, spec["define"], {*self.declared, *self.constants})
        outputs = self.model.outputs if self.model else ()
        if outputs is not None:
            if spec["limit_state"] is None and self.model and LONE_OUTPUT not in outputs:
                raise InputError(f"add a limit_state that uses the outputs: {', '.join(outputs)}.", ["model"])
            self._limit_states.require(outputs)
        with inside("system"):
            #: The names of the limit states, and how they combine.
            self.system = read_system(spec["system"], tuple(self._limit_states.expressions))
        with inside("membership"):
            self._thresholds = read_membership(spec["membership"], self)


def _copied(value: Any) -> Any:
    """Containers are copied, so that the caller cannot change a problem afterwards. Functions and the like are not."""
    if value is None or isinstance(value, (str, float, int)):
        return value
    if isinstance(value, Mapping):
        return {key: _copied(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_copied(item) for item in value]
    return copy.copy(value) if hasattr(value, "__array__") else value
