"""The default step: chooses between learning a surrogate and sampling the true model."""

from pydantic import Field

from relflow import Options, Result, Solver, Task

from ..support.learning.answer import BATCH, DEFAULT_TOLERANCE, learnt_result
from ..support.learning.direct import sampled_result

_TOLERANCE_WHEN_CHEAP = 0.02


class AutoOptions(Options):
    tolerance: float | None = Field(
        None,
        ge=0.001,
        le=0.5,
        description="The interval's half-width over pf: by default 0.1 for a costly model and 0.02 for a cheap one.",
    )
    batch: int = BATCH


def auto(task: Task, options: AutoOptions) -> Result:
    """Learns a surrogate if the model is costly and samples it if not, checks itself, and says what it chose."""
    if task.costly or task.calls_left is not None:
        why = "The model is run one point at a time" if task.costly else "max_calls limits the runs"
        surrogates = [task.new_surrogate("kriging") for _ in task.problem.system.names]
        result = learnt_result(task, surrogates, options.tolerance or DEFAULT_TOLERANCE, options.batch)
        result = result.replace(details={"chosen": "active_learning", **result.details})
    else:
        why = "The limit state is cheap to evaluate" if task.free else "The model takes whole arrays at once"
        result = sampled_result(task, options.tolerance or _TOLERANCE_WHEN_CHEAP)
    if result.pf is None:
        return result
    what = result.details["summary"]
    return result.replace(details={**result.details, "summary": f"{why}, so auto {what[0].lower()}{what[1:]}"})


PLUGIN = Solver(auto, AutoOptions, handles_nan=True)
