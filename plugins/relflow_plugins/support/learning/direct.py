"""`auto` on a cheap model: samples the true model, and has an unrelated sampler confirm the answer."""

import math

from relflow import Result, Task

_PILOT_SAMPLES = 4096
#: About a second's work, in random numbers. Plain sampling assumes nothing, so it is preferred while it fits.
_PLAIN_NUMBERS, _PLAIN_SAMPLES = 20_000_000, 1_500_000
_ADAPTIVE_NUMBERS, _ADAPTIVE_SAMPLES = 250_000_000, 1_500_000
_SECOND_OPINION_COV = 0.1


def sampled_result(task: Task, tolerance: float) -> Result:
    # A little under the tolerance over 1.96, as the samplers' intervals are skewed.
    cov = tolerance / 2.05
    effort = max(0.02 / tolerance, 1) ** 2
    pilot = task.solve({"method": "monte_carlo", "samples": _PILOT_SAMPLES})
    if pilot.pf is None:
        return pilot
    if pilot.pf and (1 - pilot.pf) / pilot.pf / cov**2 <= effort * _size(task, _PLAIN_SAMPLES, _PLAIN_NUMBERS):
        plain = task.solve({"method": "monte_carlo", "target_cov": cov})
        return _chosen(plain, "counted failures among plain random samples")
    calls = int(effort * _size(task, _ADAPTIVE_SAMPLES, _ADAPTIVE_NUMBERS))
    first = task.solve({"method": "cross_entropy", "target_cov": cov, "max_calls": calls})
    if first.status == "ok":
        second = task.solve({"method": "subset_simulation", "target_cov": _SECOND_OPINION_COV, "max_calls": calls // 4})
        if not _clearly_above(second, first):
            checked = ", which subset simulation confirmed" if _agree(first, second) else ""
            return _chosen(first, f"used importance sampling fitted by cross-entropy{checked}")
    more = int(effort * _size(task, 4 * _ADAPTIVE_SAMPLES, _ADAPTIVE_NUMBERS))
    second = task.solve({"method": "subset_simulation", "target_cov": cov, "max_calls": more})
    return _better(first, second, tolerance)


def _size(task: Task, samples: int, numbers: int) -> int:
    return min(samples, max(numbers // task.dimension, 50_000))


def _better(first: Result, second: Result, tolerance: float) -> Result:
    """Either sampler errs by missing a region, so where they clearly differ the higher is believed."""
    if _clearly_above(first, second) or (not _clearly_above(second, first) and _width(first) < _width(second)):
        best = _chosen(first, "used importance sampling fitted by cross-entropy, as subset simulation did no better")
    else:
        best = _chosen(second, "used subset simulation, as importance sampling did not settle on the same answer")
    # The sampler's advice to raise max_calls would turn `auto` to a surrogate.
    warnings = [text for text in best.warnings if "max_calls" not in text]
    if len(warnings) < len(best.warnings) and best.pf:
        warnings.append(
            f"The interval is ±{_width(best):.1%} of pf, not the ±{tolerance:.1%} asked for. "
            f"Loosen `tolerance`, or run {best.method} with a `target_cov` and a large max_calls."
        )
    return best.replace(warnings=warnings or best.warnings)


def _chosen(result: Result, how: str) -> Result:
    return result.replace(details={**result.details, "chosen": result.method, "summary": f"{how}."})


def _width(result: Result) -> float:
    return (result.interval[1] - result.interval[0]) / 2 / result.pf if result.pf and result.interval else math.inf


def _clearly_above(one: Result, other: Result) -> bool:
    if not one.interval or not one.pf:
        return False
    return not other.pf or not other.interval or one.interval[0] > 1.05 * other.interval[1]


def _agree(one: Result, other: Result) -> bool:
    return _width(other) < 1 and not _clearly_above(one, other)
