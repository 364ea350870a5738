"""First passage of a non-Gaussian response, after He (2007)."""

import math

import numpy as np

from relflow import Array, InputError, MethodError, Problem, Result, Solver, Task

from ..support.first_passage.curves import compare, plot, tabulate, times_up_to
from ..support.first_passage.formulas import Formulas
from ..support.first_passage.identification import crossing_doubts, identify, record_doubts, scatter_doubts
from ..support.first_passage.options import FirstPassageOptions
from ..support.first_passage.record import Record, read_record
from ..support.first_passage.response import Response
from ..support.first_passage.simulation import Simulated, Synthesis, simulate
from ..support.moments.moments import Moments
from ..support.sampling.estimate import binomial

_HISTORIES = 10_000
_SUMMARIES = {
    "non_gaussian": "The response was taken as a cubic of a Gaussian process, whose peaks cross in clumps.",
    "gaussian": "The response was taken as Gaussian, and its crossings as independent.",
}


def first_passage(task: Task, options: FirstPassageOptions) -> Result:
    """The probability that a stationary random response crosses a threshold within a duration."""
    record, response = _inputs(task.problem, options)
    formulas = Formulas.of(response, options.bounds) if response else None
    if formulas and options.approach != "simulation":
        result = _by_formula(formulas, options)
    else:
        result = _by_simulation(task, formulas, options)
    if record and formulas:
        result = result.doubting(*_history_doubts(record, formulas, options))
    if task.problem.system.names:
        result = result.noting("first_passage works from its own options. The study's limit state plays no part.")
    return result


def _inputs(problem: Problem, options: FirstPassageOptions) -> tuple[Record | None, Response | None]:
    if options.history is None:
        moments = options.mean or 0.0, options.std, options.skewness or 0.0, options.excess_kurtosis or 0.0
        return None, _response(options, *moments) if options.std else None
    try:
        record = read_record(problem.folder, options.history)
        return record, identify(record, options.omega, options.damping)
    except InputError as error:
        raise InputError(error.message, ["history"], error.place) from None


def _response(options: FirstPassageOptions, mean: float, std: float | None, skewness: float, excess: float) -> Response:
    assert std and options.omega
    return Response(mean, std, skewness, excess, options.omega, options.damping)


def _by_formula(formulas: Formulas, options: FirstPassageOptions) -> Result:
    pf, times = formulas.pf(options.approach, options.duration), times_up_to(options.duration)
    doubts = formulas.doubts(options.approach, pf, options.duration)
    return _result(pf, _SUMMARIES[options.approach], formulas, times, {}, options.approach).doubting(*doubts)


def _by_simulation(task: Task, formulas: Formulas | None, options: FirstPassageOptions) -> Result:
    times = times_up_to(options.duration)
    run = _simulate(task, formulas, options, times)
    if formulas is None:
        mean, std, skewness, kurtosis = Moments.of(run.readings)
        formulas = Formulas.of(_response(options, mean, std, skewness, kurtosis - 3), options.bounds)
    counts = [binomial(failed, 0, run.count) for failed in run.failed]
    columns = np.array([(count.pf, count.low, count.high) for count in counts]).T
    simulated, last = dict(zip(("simulation", "low", "high"), columns, strict=True)), counts[-1]
    what = "the oscillator under the load" if options.load else "the fitted cubic of an oscillator under white noise"
    summary = f"{run.failed[-1]:,} of {run.count:,} simulated histories of {what} failed; "
    summary += compare({name: formulas.pf(name, options.duration) for name in formulas.passages}, last)
    result = _result(last.pf, summary, formulas, times, simulated, "simulation")
    result = result.replace(cov=last.cov, interval=(last.low, last.high))
    if not last.high / 2 <= last.pf <= last.low * 2:
        result = result.doubting(f"Too few histories failed to say more than pf < {last.high:.3g}. Raise `samples`.")
    return result if options.load else result.doubting(*formulas.shape_doubts())


def _simulate(task: Task, formulas: Formulas | None, options: FirstPassageOptions, times: Array) -> Simulated:
    oscillator, bounds = formulas.response if formulas else options, options.bounds
    assert oscillator.omega and oscillator.damping
    if formulas and not options.load:
        if formulas.translation is None:
            raise MethodError(formulas.refusal)
        levels = formulas.translation.levels
        bounds = -levels.get("lower", math.inf), levels.get("upper", math.inf)
    synthesis = Synthesis(oscillator.omega, oscillator.damping, options.duration, options.load)
    return simulate(task, synthesis, bounds, times, options.samples or _HISTORIES)


def _result(
    pf: float, summary: str, formulas: Formulas, times: Array, simulated: dict[str, Array], approach: str
) -> Result:
    curves = formulas.curves(times)
    beside = {f"pf_{name}": float(curve[-1]) for name, curve in curves.items()}
    curves |= simulated
    details = {"summary": summary, **beside, **formulas.details(), "curve": tabulate(times, curves, approach)}
    return Result(pf=pf, details=details, plots=[plot(times, curves)])


def _history_doubts(record: Record, formulas: Formulas, options: FirstPassageOptions) -> list[str]:
    approach = "gaussian" if options.approach == "gaussian" else "non_gaussian"
    passage = formulas.passages[approach]

    def pf_of(response: Response) -> float:
        return Formulas.of(response, options.bounds).pf(approach, options.duration)

    return [
        *record_doubts(record, formulas.response),
        *crossing_doubts(record, options.bounds, passage.rate, passage.clump_size),
        *scatter_doubts(record, formulas.response, pf_of),
    ]


def _check(problem: Problem, options: FirstPassageOptions) -> None:
    if options.history is not None:
        _inputs(problem, options)


PLUGIN = Solver(first_passage, FirstPassageOptions, needs_limit_state=False, check=_check)
