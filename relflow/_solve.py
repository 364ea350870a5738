"""Runs steps: their order, budgets, fuzzy failure and surrogates."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._arrays import Array
from ._errors import InputError, MethodError, ModelError, quoted
from ._execution.runner import Runner
from ._execution.tally import Tally
from ._history import History
from ._memory import keep_freed_memory
from ._plugin import Choice
from ._probability.transform import Transform
from ._problem import Problem
from ._result import Result
from ._safeguards import safeguarded, with_notes_on_inputs
from ._step import DEFAULT_METHOD, Step, read_step, through_surrogate
from ._task import Task


def solve(
    problem: Problem,
    method: str = DEFAULT_METHOD,
    *,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
    **options: Any,
) -> Result:
    """Run one method on a problem. ``options`` are those of a step in a study file.

    ``store`` is a folder that keeps costly model runs for the next call. ``jobs`` is the number of workers.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a relflow.Problem, not {quoted(problem)}. For a study, use relflow.run.")
    step = read_step({"method": method, **options}, problem._registry)
    step.check(problem)
    with Runner(folder=None if store is None else Path(store), jobs=jobs, scheduler=scheduler) as runner:
        return Chain(problem, runner, seed).run(step)


class Chain:
    """Runs the steps of one case in order, each building on those before."""

    def __init__(self, problem: Problem, runner: Runner, seed: int) -> None:
        if isinstance(seed, bool) or not hasattr(seed, "__index__") or seed < 0:
            raise InputError(f"the seed is a whole number from 0 up, not {quoted(seed)}.", ["seed"])
        keep_freed_memory()
        self._history = History(problem)
        self._setting = Setting(runner, int(seed))
        self._broken_by: str | None = None
        self._doubts: list[str] = []

    def run(self, step: Step) -> Result:
        if self._broken_by:
            reason = f"Not run: it would build on the step {self._broken_by!r}, which failed."
            return Result.failure(reason).replace(method=step.method, step=step.name)
        try:
            result = self._setting.run(step, self._history, None).doubting(*self._doubts)
        finally:
            self._setting.runner.progress.hide("step")
        if result.status == "failed" and step.solver.changes_problem:
            self._broken_by = step.name
        if result.problem is not None:
            # Doubt about a step's own pf ends with it. Only doubt about the problem that it hands on is passed down.
            if result.status == "doubtful" and result.pf is None and not self._doubts:
                self._doubts.append(f"This builds on the step {step.name!r}, which is doubtful. Mend that step first.")
            self._history = History(result.problem)
            self._history.results.append(result)
        return result


@dataclass(frozen=True)
class Setting:
    """What a step takes over from the study, or from the step that runs it."""

    runner: Runner
    seed: int
    nested: bool = False
    transform: Choice | None = None
    #: None means the results in the problem's history.
    earlier: Sequence[Result] | None = None
    stand_in: Callable[[Array], Array] | None = None
    stand_in_space: Transform | None = None
    model_budget: Tally | None = None

    def within(self, **changes: Any) -> "Setting":
        return dataclasses.replace(self, nested=True, **changes)

    def run(self, step: Step, history: History, budget: Tally | None) -> Result:
        tally = Tally(step.max_calls, budget)
        setting = dataclasses.replace(self, transform=step.transform) if step.transform else self
        try:
            result = setting._run_fuzzy_or_not(step, history, tally)
        except ModelError as error:
            if self.nested:
                raise
            result = Result.failure(str(error))
        if not self.nested and result.pf is not None and step.needs_limit_state:
            result = with_notes_on_inputs(result, step, history.problem)
        return result.replace(method=step.method, step=step.name, calls=tally.calls, reused=tally.reused)

    def _run_fuzzy_or_not(self, step: Step, history: History, tally: Tally) -> Result:
        if not history.problem._thresholds or not step.needs_limit_state:
            return self._run_solver(step, history, tally)
        fuzzy = history if step.solver.runs_steps else history.fuzzy
        if self.nested or step.solver.changes_problem:
            return self._run_solver(step, fuzzy, tally)
        half = None if tally.left is None else tally.left // 2
        crisp = self._run_solver(step, history.crisp, Tally(half, tally))
        result = self._run_solver(step, fuzzy, Tally(None, tally))
        beside = {key: getattr(crisp, key) for key in ("status", "pf", "beta", "interval", "warnings")}
        return result.replace(details={**result.details, "crisp": beside})

    def _run_solver(self, step: Step, history: History, tally: Tally) -> Result:
        method = step.method
        if step.surrogate and not (step.solver.handles_surrogate or step.solver.runs_steps):
            step = through_surrogate(step, history.problem._registry)
        task = Task(step, history, tally, self)
        try:
            if step.needs_limit_state and not step.solver.runs_steps and not task.dimension:
                raise MethodError("The limit state depends on no random variable. Check its names.")
            result = step.solver.function(task, step.options)
        except MethodError as error:
            result = Result.failure(str(error))
        if not isinstance(result, Result):
            raise TypeError(f"the solver {step.method} returned {type(result).__name__}, not a relflow.Result")
        result = safeguarded(result, step, tally).replace(method=method, step=step.name)
        if not self.nested:
            # A transform that the solver never asked for had no part in the result.
            if "transform" in vars(task):
                result = result.noting(*task.transform.remarks)
            history.results.append(result)
        return result
