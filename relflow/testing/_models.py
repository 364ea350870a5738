"""The contract of a model type."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._execution.model import Model
from .._registry import registry_with
from ._common import check_documented


def check_model(
    spec: Mapping[str, Any],
    inputs: Mapping[str, float],
    outputs: Mapping[str, float],
    *,
    plugins: Iterable[object] = (),
    folder: str | Path = ".",
) -> None:
    """Assert that the model in ``spec`` turns ``inputs`` into ``outputs``, also after the journey to a worker."""
    import cloudpickle

    folder = Path(folder).absolute()
    choice = registry_with(plugins, folder).choose("models", spec)
    name = choice.name
    check_documented(name, choice.plugin)
    model: Model = choice.build(folder)
    model.check(list(inputs))
    taken = model.inputs(list(inputs))
    assert set(taken) <= set(inputs), f"{name}: inputs() must choose among the names that it is offered."
    assert model.outputs is None or set(outputs) <= set(model.outputs), f"{name}: `outputs` leaves out an output."

    fingerprint = model.fingerprint()
    point = {key: np.full(3, inputs[key], float) if model.vectorized else float(inputs[key]) for key in taken}
    for copy in (model, cloudpickle.loads(cloudpickle.dumps(model))):
        answer = copy.run(point)
        for key, expected in outputs.items():
            assert key in answer, f"{name} gave no output {key!r}."
            assert np.allclose(answer[key], expected, rtol=1e-6, atol=0), f"{name}: {key} is {answer[key]}."
    rebuilt: Model = choice.build(folder)
    rebuilt.inputs(list(inputs))
    assert fingerprint == rebuilt.fingerprint(), f"{name}: one model has two fingerprints, so no run would be reused."
