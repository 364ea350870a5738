"""How a distribution plugin describes itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .._plugin import first_paragraph
from .distribution import Distribution


@dataclass(frozen=True)
class Family:
    """``function(**parameters)`` gives a Distribution. ``parameters`` describes each key that it takes."""

    function: Callable[..., Distribution]
    parameters: Mapping[str, str]

    @property
    def summary(self) -> str:
        return first_paragraph(self.function)
