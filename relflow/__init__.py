"""Structural reliability: a failure probability with an honest error bar, in few model runs.

The names in ``__all__`` and the module ``relflow.testing`` are the whole public interface.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.1"

if _TYPE_CHECKING:
    from ._arrays import Array as Array
    from ._errors import BudgetSpent as BudgetSpent
    from ._errors import InputError as InputError
    from ._errors import MethodError as MethodError
    from ._errors import ModelError as ModelError
    from ._errors import RelflowError as RelflowError
    from ._execution.model import Model as Model
    from ._execution.stored_runs import stored_runs as stored_runs
    from ._expression import Expression as Expression
    from ._hooks import hookimpl as hookimpl
    from ._options import InnerStep as InnerStep
    from ._options import Options as Options
    from ._plot import Plot as Plot
    from ._plot import Series as Series
    from ._plugin import Plugin as Plugin
    from ._plugin import Solver as Solver
    from ._probability.distribution import Distribution as Distribution
    from ._probability.family import Family as Family
    from ._probability.transform import Transform as Transform
    from ._problem import Problem as Problem
    from ._result import Result as Result
    from ._solve import solve as solve
    from ._study.results import load as load
    from ._study.run import run as run
    from ._surrogate import Surrogate as Surrogate
    from ._tables import read_table as read_table
    from ._task import Task as Task

# Names load on first use, so that `relflow --help` imports no scientific library.
_MODULE_OF = {
    "Array": "_arrays",
    "BudgetSpent": "_errors",
    "Distribution": "_probability.distribution",
    "Expression": "_expression",
    "Family": "_probability.family",
    "InnerStep": "_options",
    "InputError": "_errors",
    "MethodError": "_errors",
    "Model": "_execution.model",
    "ModelError": "_errors",
    "Options": "_options",
    "Plot": "_plot",
    "Plugin": "_plugin",
    "Problem": "_problem",
    "RelflowError": "_errors",
    "Result": "_result",
    "Series": "_plot",
    "Solver": "_plugin",
    "Surrogate": "_surrogate",
    "Task": "_task",
    "Transform": "_probability.transform",
    "hookimpl": "_hooks",
    "load": "_study.results",
    "read_table": "_tables",
    "run": "_study.run",
    "solve": "_solve",
    "stored_runs": "_execution.stored_runs",
}
__all__ = list(_MODULE_OF)

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'relflow' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f".{_MODULE_OF[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
