from relflow import Result, Task
import numpy as np
from .integral import integrate
from .importance import importance
from .mixture import Mixture
from .search import find_region


def sampled_result(task: Task, tolerance: float) -> Result:
    rng = task.rng(2)
    wide = Mixture.around(np.zeros((1, task.dimension)))
    found = find_region(lambda u: np.nan_to_num(task.g(u), nan=-1.0), task.dimension, 2000, rng)
    if found is None:
        return Result.failure("No failure was found.", summary="Found no failure.")
    integral = integrate(task.g, found.blend(wide, 0.1), tolerance / 2, 2_000_000, rng)
    half = 1.96 * integral.cov * integral.pf
    details = {
        "chosen": "importance_sampling",
        "summary": "Sampled it.",
        "importance": importance(task, integral.u, integral.weights),
    }
    result = Result(
        pf=integral.pf,
        cov=integral.cov,
        interval=(integral.pf - half, integral.pf + half + integral.unknown),
        details=details,
    )
    return (
        result.doubting("The interval is wider than the tolerance.")
        if half + integral.unknown / 2 > tolerance * integral.pf
        else result
    )
