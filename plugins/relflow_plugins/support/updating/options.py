"""The options of ``bayes_update``."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from relflow import Expression, InputError, Options

MOST_PARAMETERS = 30


def _parsed(text: str | float) -> str | float:
    Expression(text)
    return text


def _not_negative(value: str | float) -> str | float:
    if not isinstance(value, str) and value < 0:
        raise InputError(f"a standard deviation cannot be negative, but this is {value:g}.")
    return value


def _as_path_or_columns(source: Any) -> Any:
    """Paths, data frames and arrays, as Python users hold them, in the form that a study file would give."""
    if hasattr(source, "__fspath__"):
        return str(source)
    if hasattr(source, "items"):
        return {str(name): _plain(cells) for name, cells in source.items()}
    return source


def _plain(cells: Any) -> Any:
    if isinstance(cells, list | tuple):
        return [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    return cells.tolist() if hasattr(cells, "tolist") else cells


Formula = Annotated[str | float, AfterValidator(_parsed)]
Spread = Annotated[str | float, AfterValidator(_not_negative)]
Names = Annotated[list[str], BeforeValidator(lambda names: [names] if isinstance(names, str) else names)]


class UpdateOptions(Options):
    observations: Annotated[str | dict[str, list[Any]], BeforeValidator(_as_path_or_columns)] = Field(
        description="A CSV or XLSX table with a row for each observation, or a mapping of columns."
    )
    observed: str | None = Field(None, description="The column of measured values, or an expression of columns.")
    failed: str | None = Field(
        None, description="The column that says which records failed (1/0, yes/no, failed/survived), or a comparison."
    )
    variable: str | None = Field(
        None, description="The variable that was measured, to update the parameters of its distribution."
    )
    prediction: Formula | None = Field(
        None, description="The expression that predicts what was observed; by default the study's limit state."
    )
    correction: dict[str, Formula] | None = Field(
        None, description="Terms added to the prediction: each parameter, and the expression that it multiplies."
    )
    sigma: Annotated[Spread, AfterValidator(_parsed)] = Field(
        0.0, description="The standard deviation of the model's error: a parameter, a number or an expression."
    )
    measurement_error: Spread = Field(
        0.0, description="The known standard deviation of each measurement: a number, a column or an expression."
    )
    flat: Names = Field(
        [], max_length=MOST_PARAMETERS, description="Parameters with no prior knowledge. Their values start the search."
    )
    samples: int = Field(
        32_000, ge=2_000, le=1_000_000, description="Draws from the posterior; up to 8 times more if it mixes slowly."
    )

    @model_validator(mode="after")
    def _one_kind_of_observation(self) -> Self:
        if self.failed is None and self.observed is None and self.variable is None:
            raise InputError("say what the table holds: give `observed`, `failed` or `variable`.")
        if self.failed is not None and (self.observed is not None or self.variable is not None):
            raise InputError("a step takes measurements or failed/survived records. Use a step for each.", ["failed"])
        for key in ("prediction", "correction", "sigma") if self.variable is not None else ():
            if getattr(self, key):
                raise InputError("this has no use with `variable`, whose distribution is the model. Remove it.", [key])
        return self
