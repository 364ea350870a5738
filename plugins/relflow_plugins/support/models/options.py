"""The options that every built-in model takes."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from relflow import Model, Options


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else value


#: A list of paths, or one alone.
Paths = Annotated[tuple[Path, ...], BeforeValidator(_listed)]


class ModelOptions(Options):
    on_failure: Literal["error", "fail", "skip"] = Field(
        "error",
        description="What a failed run means. `error` stops the step, `fail` counts it as collapse, and `skip` "
        "leaves its outcome unknown, which widens the interval.",
    )
    retries: int = Field(0, ge=0, le=100, description="How many more times a failed run is tried.")
    timeout: float | None = Field(
        None,
        gt=0,
        le=4e6,
        description="Seconds after which a run, with all that it started, is stopped and has failed.",
    )
    precision: float | None = Field(
        None,
        ge=1,
        le=17,
        description="How many significant digits of the outputs can be trusted, if fewer than they show. "
        "Difference steps and tolerances follow from it.",
    )
    depends_on: Paths = Field(
        (),
        description="Other files, folders or patterns that the answers depend on. Editing one sets stored runs aside.",
    )
    store: bool | None = Field(
        None, description="Whether runs are kept and reused. By default they are, unless the model is vectorized."
    )

    def configure(self, model: Model, folder: Path) -> Model:
        model.folder, model.precision = folder, self.precision
        model.on_failure, model.retries, model.timeout = self.on_failure, self.retries, self.timeout
        if self.store is not None:
            model.store = self.store
        return model
