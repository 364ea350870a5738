"""The variables and parameters of a problem, sorted into the random, the uncertain and the fixed."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError, inside
from ._limit_states import check_new_name
from ._options import mapping
from ._probability.distribution import Distribution
from ._probability.marginal import Conditional

MAX_NAMES = 10_000

#: Builds one entry from its spec, the constants so far and the random variables so far.
Builder = Callable[[Any, Mapping[str, float], Mapping[str, Any]], Distribution | Conditional | float]


@dataclass
class Inputs:
    random: dict[str, Distribution | Conditional] = field(default_factory=dict)
    uncertain: dict[str, Distribution] = field(default_factory=dict)
    #: Fixed parameters and variables, and the mean of each uncertain parameter.
    constants: dict[str, float] = field(default_factory=dict)


def read_inputs(variables: object, parameters: object, build: Builder) -> Inputs:
    inputs = Inputs()
    for name, spec in _entries(parameters, "parameters", "{P: 1e5}").items():
        check_new_name(name, (), "parameters")
        with inside("parameters", name):
            _add_parameter(inputs, name, build(spec, inputs.constants, {}))
    for name, spec in _entries(variables, "variables", "{R: {dist: normal, mean: 10, std: 1}}").items():
        check_new_name(name, inputs.constants, "variables")
        with inside("variables", name):
            built = build(spec, inputs.constants, inputs.random)
        if isinstance(built, float):
            inputs.constants[name] = built
        else:
            inputs.random[name] = built
    return inputs


def _add_parameter(inputs: Inputs, name: str, built: Distribution | Conditional | float) -> None:
    assert not isinstance(built, Conditional), "parameters are built before any variable"
    if isinstance(built, Distribution):
        inputs.uncertain[name], built = built, float(built.mean)
        if not math.isfinite(built):
            raise InputError("an uncertain parameter needs a finite mean. Choose another family, or truncate it.")
    inputs.constants[name] = built


def _entries(section: object, key: str, example: str) -> dict[str, Any]:
    with inside(key):
        entries = {} if section is None else mapping(section, example)
        if len(entries) > MAX_NAMES:
            raise InputError(f"there are {len(entries):,} entries, and the limit is {MAX_NAMES:,}.")
    return entries
