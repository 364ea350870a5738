"""The top-level keys of a study."""

from statistics import NormalDist
from typing import Any

from pydantic import Field, field_validator

from .._errors import InputError
from .._options import Options

_LIKE_A_PROBABILITY = 0.05


class Settings(Options):
    """The keys that describe the study and not its problem."""

    title: str | None = Field(None, description="The heading of the results and the report.")
    seed: int = Field(0, ge=0, description="Fixes every random number, so that a second run repeats the first.")
    target_beta: float | None = Field(
        None, ge=-37, le=37, description="The reliability index that each result is judged against."
    )
    plugins: list[Any] | None = Field(None, max_length=100, description="Python files that add plugins.")

    @field_validator("target_beta")
    @classmethod
    def _is_no_probability(cls, target: float | None) -> float | None:
        if target is not None and 0 < target <= _LIKE_A_PROBABILITY:
            beta = -NormalDist().inv_cdf(target)
            raise InputError(f"{target:g} looks like a probability. The β that matches it is {beta:.2f}: write that.")
        return target


PROBLEM_KEYS = {
    "variables": "The random variables: a mapping of names to distributions, or the path of a table.",
    "parameters": "Constants, and parameters that are uncertain through lack of knowledge.",
    "correlation": "Rows of [a, b, coefficient], or the path of a table.",
    "copula": "Joins two variables by a copula.",
    "define": "Names for intermediate expressions.",
    "limit_state": "An expression that is at most zero on failure, or a mapping of named ones.",
    "system": "How named limit states combine: series, parallel, {k_of_n: 2} or a list of cut sets.",
    "membership": "Makes failure fuzzy.",
    "model": "A Python function or a program whose outputs the limit state uses.",
}
PLAN_KEYS = {
    "steps": "The methods to run, in order. The default is one step, auto.",
    "sweep": "The cases to run: a grid of values, a list of cases, or the path of a table with a row for each.",
}
ALL_KEYS = (*Settings.model_fields, *PROBLEM_KEYS, *PLAN_KEYS)
