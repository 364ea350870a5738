"""Simulates stationary histories by spectral synthesis (Shinozuka and Deodatis 1991), with Gaussian amplitudes.

Each history is a stretch of a periodic process. It is stationary from its first instant, so no start-up has to be
thrown away; the period exceeds the duration by the process's memory, so that the two ends are unrelated.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, MethodError, Task

from .options import Load

#: Looking only at these instants misses about 0.07 u² % of the crossings of level u.
_STEPS_IN_A_CYCLE = 48
#: The oscillator's spectrum is cut at this multiple of its frequency, which lowers its crossing rate by 4 % × damping.
_HIGHEST = 16
_DECAY_LENGTHS, _LINES_IN_A_BAND = 6.0, 16
_LONGEST, _MOST_STEPS, _BATCH_STEPS = 2**23, 10**10, 2**18


class Synthesis:
    """Without a load, the standardised response of the oscillator to white noise."""

    def __init__(self, omega: float, damping: float, duration: float, load: Load | None) -> None:
        memory, fastest = _DECAY_LENGTHS / (damping * omega), omega
        if load:
            memory = max(memory, 2 * math.pi * _LINES_IN_A_BAND / (load.band[1] - load.band[0]))
            fastest = max(omega, load.band[0], load.band[1] / 4)
        period = duration + memory
        steps = period * fastest / (2 * math.pi) * _STEPS_IN_A_CYCLE
        if steps > _LONGEST:
            raise MethodError(
                f"One history would take {steps:.3g} time steps, and {_LONGEST:,} is the most. "
                "Shorten the duration, or use `approach: non_gaussian`."
            )
        self.size: int = scipy.fft.next_fast_len(math.ceil(steps), real=True)
        self.time_step, spacing = period / self.size, 2 * math.pi / period
        self.kept = round(duration / self.time_step) + 1
        self._quadratic = load.quadratic if load else 0.0
        frequencies = spacing * np.arange(math.ceil((2 * load.band[1] if load else _HIGHEST * omega) / spacing) + 2)
        self._transfer = 1 / (omega**2 - frequencies**2 + 2j * damping * omega * frequencies)
        self._amplitudes = np.sqrt(_band(frequencies, spacing, load) if load else _unit_variance(self._transfer))
        if not load:
            self._transfer = np.ones(len(frequencies))

    def histories(self, rng: np.random.Generator, count: int) -> Array:
        lines = rng.standard_normal((count, 2 * len(self._amplitudes))).view(complex) * self._amplitudes
        if self._quadratic:
            # The square has twice the bandwidth, and needs no finer grid than that.
            size = scipy.fft.next_fast_len(2 * len(self._transfer), real=True)
            q = scipy.fft.irfft(lines, size, norm="forward")
            lines = scipy.fft.rfft(q + self._quadratic * q * q, norm="forward")[:, : len(self._transfer)]
        lines *= self._transfer[: lines.shape[1]]
        return scipy.fft.irfft(lines, self.size, norm="forward")[:, : self.kept]


@dataclass(frozen=True)
class Simulated:
    count: int
    #: How many histories had failed by each of the times asked for.
    failed: list[int]
    #: A bounded sample of the response, from many histories.
    readings: Array


def simulate(task: Task, synthesis: Synthesis, bounds: tuple[float, float], times: Array, count: int) -> Simulated:
    if count * synthesis.size > _MOST_STEPS:
        raise MethodError(
            f"Histories this long can be simulated {_MOST_STEPS // synthesis.size:,} times. Set `samples`."
        )
    rng, batch = task.rng(), max(_BATCH_STEPS // synthesis.size, 1)
    instants, failed, readings = np.rint(times / synthesis.time_step), np.zeros(len(times), dtype=int), []
    stride = max(count * synthesis.kept // _BATCH_STEPS, 1)
    for done in range(0, count, batch):
        histories = synthesis.histories(rng, min(batch, count - done))
        outside = (histories <= bounds[0]) | (histories >= bounds[1])
        first = outside.argmax(axis=1)[outside.any(axis=1)]
        failed += np.searchsorted(np.sort(first), instants, side="right")
        readings.append(histories.flat[::stride])
        task.progress(done, count)
    return Simulated(count, failed.tolist(), np.concatenate(readings))


def _band(frequencies: Array, spacing: float, load: Load) -> Array:
    """The variance of the real and of the imaginary part of each line of Q, up to the last that has any."""
    edges = np.clip([frequencies - spacing / 2, frequencies + spacing / 2], *load.band)
    variances = load.spectrum * (edges[1] - edges[0]) / 2
    variances[0] *= 4  # The constant term has neither a mirror image nor an imaginary part.
    return np.trim_zeros(variances, "b")


def _unit_variance(transfer: Array) -> Array:
    variances = np.abs(transfer / transfer[0]) ** 2
    variances[0] *= 2
    return variances / (variances[0] + 4 * variances[1:].sum())
