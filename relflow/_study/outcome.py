"""Runs the steps of one case. Whatever goes wrong in it, each step gets a result."""

import traceback
from dataclasses import dataclass, field

from .._errors import InputError
from .._execution.runner import Runner
from .._plot import Plot
from .._report.surface import surface_of
from .._result import Result
from .._solve import Chain
from .._step import Step
from .steps import within_step
from .study import Study


@dataclass
class Outcome:
    index: int
    results: list[Result] = field(default_factory=list)
    #: A fault of the study that showed only once the case ran.
    fault: InputError | None = None
    #: The traceback of the first exception that nobody raised on purpose.
    crash: str | None = None
    #: The limit state of two variables, for the report of a study with no sweep.
    surface: Plot | None = None

    @property
    def failed(self) -> bool:
        return any(result.status == "failed" for result in self.results)


def run_case(study: Study, outcome: Outcome, runner: Runner, debug: bool) -> Outcome:
    """Fill in ``outcome`` step by step, so that an interruption leaves the finished steps in it."""
    values = study.cases[outcome.index]
    with study.source.placing():
        case = study.case(values)
    chain, stopped_by = Chain(case.problem, runner, study.settings.seed), None
    for index, step in enumerate(case.steps):
        if stopped_by:
            result = Result.failure(f"Not run, because the step {stopped_by!r} failed.")
        else:
            try:
                result = chain.run(step)
            except (Exception, SystemExit) as error:
                if debug:
                    raise
                result = Result.failure(_explain(error, study, outcome, index, step))
                stopped_by = step.name if outcome.fault or step.solver.changes_problem else None
        # What later steps are handed may be large, and a sweep would keep it for every case.
        outcome.results.append(
            result.replace(method=step.method, step=step.name, case=values, handover={}, problem=None)
        )
    if not study.sweep and not outcome.fault:
        _add_surface(outcome, chain, debug)
    return outcome


def _add_surface(outcome: Outcome, chain: Chain, debug: bool) -> None:
    try:
        outcome.surface = surface_of(chain._history)
    except Exception:  # a picture is not worth the results
        if debug:
            raise
        outcome.crash = outcome.crash or traceback.format_exc()


def _explain(error: BaseException, study: Study, outcome: Outcome, index: int, step: Step) -> str:
    if isinstance(error, InputError):
        outcome.fault = study.source.placed(within_step(error, index, step))
        return str(error)
    outcome.crash = outcome.crash or traceback.format_exc()
    return (
        f"{step.method} stopped on an unexpected {type(error).__name__}: {str(error)[:500]}. "
        "This is a fault in a plugin or in relflow; --debug shows where."
    )
