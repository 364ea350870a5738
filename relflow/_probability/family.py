"""How a distribution plugin describes itself."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from .._plugin import first_paragraph
from .distribution import Distribution


@dataclass(frozen=True, eq=False)
class Family:
    """``function(**parameters)`` gives a Distribution, or a number for a constant.

    ``parameters`` describes each key that it takes; those with a default in its signature are optional. It raises
    ``InputError(message, [key])`` for a bad value. relflow itself sees to expressions, ``cov``, a ``std`` of zero or
    less, ``truncate``, ``maximum_of`` and ``data``.
    """

    function: Callable[..., Distribution | float]
    parameters: Mapping[str, str]
    _: KW_ONLY
    #: ``from_moments(mean, std, ...)`` gives the mapping of the family's own parameters. Its signature names any
    #: further keys that go with the moments, and ``parameters`` describes those too.
    from_moments: Callable[..., Mapping[str, Any]] | None = None
    #: Other names for the family. Letter case, spaces and hyphens never matter.
    aliases: tuple[str, ...] = ()
    #: True if both functions also take arrays, one value for each point, and give NaN where a value is bad.
    #: Otherwise a conditional variable is built point by point.
    vectorized: bool = False
    #: Keys whose value is an expression in ``x``. Each is passed as a function of an array.
    formulas: tuple[str, ...] = ()
    #: ``estimate(values, **held)`` gives the own parameters that fit data best. By default relflow searches for them.
    estimate: Callable[..., Mapping[str, Any]] | None = None
    #: For a whole library of families: ``member(name)`` gives the one that a study calls ``<library>.<name>``.
    member: Callable[[Any], "Family"] | None = None

    @property
    def summary(self) -> str:
        return first_paragraph(self.function)

    @cached_property
    def _own_keys(self) -> dict[str, Any]:
        return self._defaults(self.function)

    @cached_property
    def _moment_keys(self) -> dict[str, Any]:
        return self._defaults(self.from_moments) if self.from_moments else {}

    def _defaults(self, function: Callable[..., Any]) -> dict[str, Any]:
        """Each key that ``function`` takes, with its default or REQUIRED."""
        taken = inspect.signature(function).parameters.values()
        named = {key.name: key.default for key in taken if key.kind is not key.VAR_KEYWORD}
        return named if len(named) == len(taken) else dict.fromkeys(self.parameters) | named


REQUIRED = inspect.Parameter.empty
