"""Times the first-passage formula against 10,000 simulated histories of the oscillator of He (2007).

Both sides are whole calls of ``relflow.solve`` that give the curve of pf against duration, on one core.
The simulation is relflow's own: batched fast Fourier transforms, with no loop over time steps.
"""

import statistics
import time

from measure import table

import relflow

RESPONSE = {"mean": 1, "std": 3.24, "skewness": 0.34, "excess_kurtosis": 1.01, "omega": 1, "damping": 0.1}
SIMULATION = {
    "approach": "simulation",
    "samples": 10_000,
    "load": {"band": [0.5, 1.5], "spectrum": 0.5, "quadratic": 1},
}
#: Threshold and duration: the paper's case, and an hour under a higher threshold.
CASES = ((9.72, 100), (16.2, 3600))
HEADER = (
    "threshold",
    "duration",
    "Gaussian pf",
    "non-Gaussian pf",
    "simulated pf",
    "formula",
    "simulation",
    "speed-up",
)


def timed(calls: int, rounds: int, **options: object) -> tuple[relflow.Result, float]:
    """The result, and the median over the rounds of the CPU seconds of one call."""
    problem, seconds = relflow.Problem(), []
    for _ in range(rounds):
        start = time.process_time()
        for _ in range(calls):
            result = relflow.solve(problem, "first_passage", jobs=1, **RESPONSE, **options)
        seconds.append((time.process_time() - start) / calls)
    return result, statistics.median(seconds)


def row(threshold: float, duration: float) -> list[object]:
    formula, quick = timed(200, 5, threshold=threshold, duration=duration)
    simulated, slow = timed(1, 3, threshold=threshold, duration=duration, **SIMULATION)
    low, high = simulated.interval
    figures = [
        f"{formula.details['pf_gaussian']:.3g}",
        f"{formula.pf:.3g}",
        f"{simulated.pf:.3g} ({low:.3g} to {high:.3g})",
    ]
    return [
        threshold,
        f"{duration} s",
        *figures,
        f"{1000 * quick:.2f} ms",
        f"{1000 * slow:.0f} ms",
        f"{slow / quick:,.0f}",
    ]


def tables() -> str:
    return table(HEADER, [row(*case) for case in CASES])


if __name__ == "__main__":
    print(tables())
