"""How a plugin describes itself."""

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ._options import Options


@dataclass(frozen=True)
class Plugin:
    """A function and the class of its options. The first paragraph of its docstring is the plugin's summary."""

    function: Callable[[Any, Any], Any]
    options: type[Options] = Options

    @property
    def summary(self) -> str:
        return first_paragraph(self.function)


@dataclass(frozen=True)
class Solver(Plugin):
    """A reliability method: ``function(task, options)`` gives a Result. The flags say what it handles itself."""

    _: KW_ONLY
    #: False for a method that works from its options alone, or from data; or a function of the options that tells.
    needs_limit_state: bool | Callable[[Any], bool] = True
    #: True if its interval covers both outcomes of each NaN. Otherwise any NaN makes its result doubtful.
    handles_nan: bool = False
    #: True if it trains ``task.surrogate`` itself. Otherwise ``surrogate_assisted`` does so and then runs it.
    handles_surrogate: bool = False
    #: True if it runs other steps on altered problems. They inherit its surrogate and handle fuzzy failure.
    runs_steps: bool = False
    #: True if it sets ``Result.problem``. Should it fail, the later steps are not run.
    changes_problem: bool = False
    #: True if it accounts for uncertain parameters. Otherwise its result says that they were held at their means.
    handles_uncertain: bool = False
    #: ``check(problem, options)`` raises InputError before any step runs. It must not run the model.
    check: Callable[[Any, Any], None] | None = None


@dataclass(frozen=True)
class Choice:
    """A plugin as a study picked it, with validated options."""

    name: str
    plugin: Plugin
    options: Options

    def build(self, subject: object) -> Any:
        return self.plugin.function(subject, self.options)


def first_paragraph(documented: object) -> str:
    return " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())
