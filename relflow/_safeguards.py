"""What relflow adds to every result, so that no solver has to be trusted to say it."""

from collections.abc import Mapping

from ._execution.tally import Tally
from ._problem import Problem
from ._result import Result
from ._step import Step

_NEARLY_CERTAIN = 0.95
#: Hardly any quantity in structures scatters this much, while few c.o.v.s are below 3 %.
_COV_LIKE_A_PERCENTAGE = 3


def safeguarded(result: Result, step: Step, tally: Tally) -> Result:
    if result.pf is None:
        return result
    result = result.noting(*tally.remarks()).doubting(*tally.doubts())
    if tally.undefined and not step.solver.handles_nan:
        result = result.doubting(
            f"The outcome is unknown at {tally.undefined:,} of the points tried (g is NaN, or the run was lost), "
            f"and {step.method} does not allow for that. Bound the variables, or mend the model."
        )
    if result.pf == 0 and result.status == "ok":
        result = result.doubting("pf came out as zero, which no method can show. Read it as too small to resolve.")
    return result


def with_notes_on_inputs(result: Result, step: Step, problem: Problem) -> Result:
    """Say what was assumed of the variables and parameters, and doubt a distribution that fits its data poorly."""
    if problem.uncertain and not step.solver.handles_uncertain:
        result = result.noting(
            f"The uncertain parameters ({', '.join(problem.uncertain)}) are held at their means. "
            "The `predictive` method accounts for their spread."
        )
    if problem.dependence:
        result = result.replace(details={**result.details, "dependence": problem.dependence.describe()["summary"]})
    result = result.noting(*likely_slips(problem))
    if result.pf is not None and result.pf > _NEARLY_CERTAIN:
        result = result.noting("Failure is nearly certain. If that is a surprise, check the sign and units of g.")
    marginals = {**problem.variables, **problem.uncertain}
    return result.doubting(*(f"{name}: {doubt}" for name, marginal in marginals.items() for doubt in marginal.doubts))


def likely_slips(problem: Problem) -> list[str]:
    """Inputs that are valid, but probably not what was meant."""
    entries = {**(problem.spec["parameters"] or {}), **(problem.spec["variables"] or {})}
    return [
        f"{name} has a cov of {value:g}, or {100 * value:,.0f} %. If you meant {value:g} %, write {value / 100:g}."
        for name, entry in entries.items()
        if isinstance(entry, Mapping)
        for key, value in entry.items()
        if str(key).lower() in ("cov", "cv") and isinstance(value, int | float) and value >= _COV_LIKE_A_PERCENTAGE
    ]
