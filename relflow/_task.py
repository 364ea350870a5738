"""A problem as a solver sees it: g at any batch of points, with everything else taken care of."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._arrays import Array
from ._execution.evaluator import Evaluator
from ._execution.tally import Tally
from ._history import History
from ._probability.transform import Transform
from ._problem import Problem
from ._result import Result
from ._step import Step, read_step
from ._surrogate import Surrogate

if TYPE_CHECKING:
    from ._solve import Setting

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Task:
    """One step's view of a problem. relflow builds it and passes it to the solver.

    Points are arrays with a row for each point and a column for each of ``problem.names``: ``u`` in standard
    normal space, ``x`` in physical space. A value of NaN means that the outcome is unknown (g is undefined
    there, or the run was lost) and must never count as safe; −inf is a crash that counts as collapse.
    """

    def __init__(self, step: Step, history: History, tally: Tally, setting: "Setting") -> None:
        self._step, self._history, self._tally, self._setting = step, history, tally, setting
        self._evaluator = Evaluator(history.problem, setting.runner, tally)
        self._remembering = True
        self.problem: Problem = history.problem
        #: The results of the earlier steps on this same problem, oldest first, failed ones included.
        self.earlier: Sequence[Result] = tuple(history.results if setting.earlier is None else setting.earlier)
        #: What ``solve(on=...)`` put in place of the model, if anything.
        self.stand_in: Callable[[Array], Array] | None = setting.stand_in

    @cached_property
    def transform(self) -> Transform:
        return self._setting.stand_in_space or self._history.transform(self._setting.transform)

    @property
    def dimension(self) -> int:
        return len(self.problem.names)

    def g(self, u: Array) -> Array:
        """The value of the limit state, or of the system, at each point. At most zero is failure."""
        return self.problem.system.combine(self.components(u))

    def components(self, u: Array) -> Array:
        """A column for each of ``problem.system.names``. Raises BudgetSpent if the batch exceeds ``calls_left``."""
        if self.stand_in:
            self._tally.charge(len(u))
            return self.stand_in(u)
        return self.components_at(self.transform.to_x(u))

    def components_at(self, x: Array) -> Array:
        """As ``components``, at points in physical space."""
        if self.stand_in:
            return self.components(self.transform.to_u(x))
        values = self._evaluator(x)
        if self._remembering:
            self._history.remember(x, values)
        return values

    def noise(self) -> Array:
        """For each limit state, the absolute error that rounded model outputs cause near the latest points."""
        return np.zeros(len(self.problem.system.names)) if self.stand_in else self._evaluator.noise()

    def known_runs(self) -> tuple[Array, Array]:
        """Physical points, and their components, that this step and earlier ones have already paid for."""
        return self._history.known_runs()

    @property
    def calls(self) -> int:
        return self._tally.calls

    @property
    def calls_left(self) -> int | None:
        """What remains of ``max_calls``, or None if there is no limit."""
        return self._tally.left

    @property
    def free(self) -> bool:
        """Whether g is an expression or a stand-in, so that thousands of extra points cost next to nothing."""
        return self.stand_in is not None or self.problem.model is None

    @property
    def costly(self) -> bool:
        """Whether the model is run one point at a time: a command or a scalar function."""
        return not self.free and self.problem.model is not None and not self.problem.model.vectorized

    @property
    def workers(self) -> int:
        """How many model runs go on at once. Use it for advice only: it must not change a result."""
        return self._setting.runner.jobs

    def rng(self, *stream: int) -> np.random.Generator:
        """A fresh generator fixed by the study's seed, the method and ``stream``, and the same in every case."""
        key = (zlib.crc32(self._step.method.encode()), *stream)
        return np.random.Generator(np.random.SFC64(np.random.SeedSequence(self._setting.seed, spawn_key=key)))

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """``function`` of each item, in order; on threads if g is ``free``. It must bear being run on threads."""
        items = list(items)
        if not self.free:
            return [function(item) for item in items]
        # The order of runs on threads is a matter of chance, so none is kept, however many threads there are.
        was_remembering, self._remembering = self._remembering, False
        try:
            threads = min(self._setting.runner.threads, len(items))
            if threads < 2:
                return [function(item) for item in items]
            pool = ThreadPoolExecutor(threads)
            try:
                return list(pool.map(function, items))
            finally:
                pool.shutdown(cancel_futures=True)
        finally:
            self._remembering = was_remembering

    def progress(self, done: float, total: float | None = None) -> None:
        """Say how far the step has come, in any unit."""
        if not self._setting.nested:
            self._setting.runner.progress.show("step", self._step.name, done, total)

    @property
    def surrogate(self) -> str | None:
        """The name of the surrogate that the step asks for."""
        return self._step.surrogate.name if self._step.surrogate else None

    def new_surrogate(self, default: str | Mapping[str, Any]) -> Surrogate:
        """An untrained surrogate: the step's, or else ``default``."""
        return (self._step.surrogate or self.problem._registry.choose("surrogates", default)).build(self)

    def about(self, problem: Problem) -> "Task":
        """This step's view of another problem, on the true model and within the same budget."""
        setting = self._setting.within(earlier=(), stand_in=None, stand_in_space=None, transform=None)
        return Task(self._step, History(problem), self._model_budget, setting)

    def solve(
        self,
        step: str | Mapping[str, Any],
        problem: Problem | None = None,
        *,
        on: Callable[[Array], Array] | None = None,
        earlier: Sequence[Result] | None = None,
    ) -> Result:
        """Run another step within this one's budget and transform, on this problem or an altered one.

        ``on`` stands in for ``components`` and costs no calls. It may offer ``gradient(u)`` and ``hessian(u)``,
        shaped (points, limit states, n) and (points, limit states, n, n). The step sees ``earlier``; by default,
        what this one sees if the problem and the model are the same, and otherwise nothing.
        """
        same = problem is None or problem is self.problem
        stand_in = on or (self.stand_in if same else None)
        setting = self._setting.within(
            earlier=(self.earlier if same and on is None else ()) if earlier is None else earlier,
            stand_in=stand_in,
            stand_in_space=self.transform if stand_in else None,
            model_budget=self._model_budget,
        )
        history = self._history if problem is None or same else History(problem)
        budget = None if on else self._tally if same else self._model_budget
        return setting.run(self._inner(step), history, budget)

    @property
    def _model_budget(self) -> Tally:
        """Where calls of the true model count. A step on a stand-in has a tally of its own, which nobody pays for."""
        return (self.stand_in and self._setting.model_budget) or self._tally

    def _inner(self, step: str | Mapping[str, Any]) -> Step:
        spec = {"method": step} if isinstance(step, str) else dict(step)
        if self._step.solver.runs_steps and not self._step.solver.handles_surrogate and self._step.surrogate:
            spec.setdefault("surrogate", self._step.spec["surrogate"])
        return read_step(spec, self.problem._registry)
