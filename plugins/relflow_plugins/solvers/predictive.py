"""Reliability under model uncertainty (Lü, Song and Wang 2011, sections 2 and 3)."""

from typing import Literal, Self

from pydantic import Field, model_validator

from relflow import InnerStep, InputError, MethodError, Options, Result, Solver, Task

from ..support.predictive import exactness
from ..support.predictive.band import Band
from ..support.predictive.estimate import Estimate
from ..support.predictive.inner import Inner
from ..support.predictive.joint import joint
from ..support.predictive.nested import approximate, nested
from ..support.predictive.quadratic import Quadratic
from ..support.predictive.separated import sample_count, separated
from ..support.predictive.space import Space, influential, tied_to_variables, with_parameters_as_variables


class PredictiveOptions(Options):
    approach: Literal["joint", "nested", "approximate", "separated"] = Field(
        "joint", description="How pf is averaged over the uncertain parameters."
    )
    using: InnerStep = Field({"method": "form"}, description="The step that gives pf: a method, or a step's mapping.")
    samples: int | None = Field(
        None,
        ge=16,
        le=10_000,
        description="For `separated`: sets of parameters; else 128, or 32 with a model or a sampler.",
    )

    @model_validator(mode="after")
    def _samples_are_for_separated(self) -> Self:
        if self.samples is not None and self.approach != "separated":
            raise InputError("only `separated` samples the parameters. For a sampler, put it in `using`.", ["samples"])
        return self


def predictive(task: Task, options: PredictiveOptions) -> Result:
    """pf averaged over the uncertain parameters, with the band of β that their spread causes."""
    assert isinstance(options.using, dict)
    inner = Inner(task, Space(task, influential(task.problem)), options.using)
    if options.approach != "joint":
        return _by_fixing_parameters(inner, options.approach, options.samples)
    try:
        problem = with_parameters_as_variables(task.problem)
    except (InputError, MethodError) as error:
        remark = f"The approach `separated` was used, as the parameters cannot be made variables here: {error}"
        return _by_fixing_parameters(inner, "separated", None).noting(remark)
    return joint(inner, problem)


def _by_fixing_parameters(inner: Inner, approach: str, samples: int | None) -> Result:
    if tied := tied_to_variables(inner.task.problem):
        raise MethodError(f"{tied[0]} is correlated with a variable, which only the approach `joint` can allow for.")
    if approach == "separated":
        inner.planned += sample_count(inner, samples)
    else:  # the differences at the mean are taken again at each further point
        inner.planned *= 5 if approach == "nested" else 2
    near = Quadratic.at_mean(inner)
    band = Band.from_differences(inner.space, near)
    if approach == "separated":
        estimate = separated(inner, near, band, samples)
    else:
        estimate = nested(inner, near) if approach == "nested" else approximate(inner, near, band)
    result = _exact(estimate, inner, approach).doubting(*inner.doubts())
    summary = f"{approach.capitalize()} approach: {len(inner.results)} analyses by {inner.step['method']}."
    return result.replace(details={"summary": summary, **band.details(), **result.details})


def _exact(estimate: Estimate, inner: Inner, approach: str) -> Result:
    if not exactness.posteriors(inner):
        return estimate.result
    result = exactness.corrected(estimate.result, inner, estimate.beta)
    return exactness.as_check(estimate.result, result) if approach == "approximate" else result


PLUGIN = Solver(predictive, PredictiveOptions, runs_steps=True, handles_uncertain=True)
