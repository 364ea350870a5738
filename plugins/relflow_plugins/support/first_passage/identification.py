"""What a record says of the response behind it, and how far it can be believed."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np
import scipy

from relflow import Array, InputError, MethodError

from ..moments.moments import Moments, unit_of
from ..ranks import normal_scores
from ..sampling.estimate import spread
from .options import FASTEST
from .record import Record
from .response import Response

#: The least and the most, in standard deviations, by which a swing must clear a level to count as crossing it.
_DEAD_BANDS = (0.02, 0.5)
_FEWEST_CYCLES, _ENOUGH_CYCLES, _READINGS_IN_A_CYCLE = 5, 50, 6
_WEAKEST_CORRELATION, _STRONGEST_CORRELATION = 0.01, 0.999
_BLOCKS = 10
#: The factor by which a record may differ from its model, or one part of it from another.
_TOLERANCE = 1.5


def identify(record: Record, omega: float | None, damping: float | None) -> Response:
    # The scores are the Gaussian process of which the response is a rising function.
    moments, scores = Moments.of(record.values), normal_scores(record.values)
    cycles = _upcrossings(scores, 0.0, _dead_band(scores))
    if cycles < _FEWEST_CYCLES:
        raise InputError(f"the response swings about its median fewer than {_FEWEST_CYCLES} times. Check the column.")
    omega = omega or 2 * math.pi * cycles / record.length
    if not 1 / FASTEST <= omega <= FASTEST:
        raise InputError(f"these times give a frequency of {omega:.3g} rad/s. Check that they are in seconds.")
    damping = damping or -math.log(_peak_correlation(scores, len(scores) / cycles)) / (2 * math.pi)
    return Response(moments.mean, moments.std, moments.skewness, moments.kurtosis - 3, omega, damping)


def record_doubts(record: Record, response: Response) -> list[str]:
    cycles, doubts = response.omega * record.length / (2 * math.pi), []
    if cycles < _ENOUGH_CYCLES:
        doubts.append(f"The history holds only {cycles:.0f} cycles, too few for four moments. Give a longer record.")
    if (readings := len(record.values) / cycles) < _READINGS_IN_A_CYCLE:
        doubts.append(
            f"The history has only {readings:.1f} readings to a cycle: it is sampled too slowly to show its peaks, "
            "or is mostly noise. Sample faster, or filter it."
        )
    parts = np.array_split((record.values - response.mean) / response.std, 4)
    spreads, means = np.array([part.std() for part in parts]), np.array([part.mean() for part in parts])
    if spreads.max() > _TOLERANCE * spreads.min() or np.ptp(means) > _TOLERANCE - 1:
        doubts.append(
            "The mean or the spread differs much between the quarters of the history, so it is short or not "
            "stationary, and this method needs it to be. Use a steady part, and remove any trend."
        )
    return doubts


def crossing_doubts(record: Record, bounds: tuple[float, float], rate: float, clump_size: float) -> list[str]:
    """Holds the fitted rate against the crossings that the record itself shows, where there are enough to tell."""
    band, expected = _dead_band(record.values), rate * record.length
    seen = _upcrossings(record.values, bounds[1] - band, band) + _upcrossings(-record.values, -bounds[0] - band, band)
    # The root of a count of independent clumps has a standard deviation of one half.
    unlikely = abs(math.sqrt(seen) - math.sqrt(expected)) > 1.5 * math.sqrt(2 * clump_size)
    if not unlikely or expected / _TOLERANCE <= seen <= expected * _TOLERANCE:
        return []
    return [
        f"The history crosses the threshold {seen:,} times, where the fitted model expects {expected:.3g}. "
        "It has several modes, spikes, or a shape that four moments miss. Count failures in the record itself."
    ]


def scatter_doubts(record: Record, response: Response, pf_of: Callable[[Response], float]) -> list[str]:
    """The jackknife over blocks of the record (Künsch 1989), for the error that its moments pass on to pf."""
    blocks, logarithms = np.array_split(record.values, _BLOCKS), []
    for left_out in range(_BLOCKS):
        try:
            mean, std, skewness, kurtosis = Moments.of(np.concatenate(blocks[:left_out] + blocks[left_out + 1 :]))
            pf = pf_of(
                dataclasses.replace(response, mean=mean, std=std, skewness=skewness, excess_kurtosis=kurtosis - 3)
            )
        except MethodError:
            pf = 0.0
        logarithms.append(math.log(max(pf, np.finfo(float).tiny)))
    factor = spread(float(np.std(logarithms)) * math.sqrt(_BLOCKS - 1), _BLOCKS - 1)
    if factor <= 2:
        return []
    size = f"a factor of {factor:.1f}" if factor < 100 else "orders of magnitude"
    return [
        f"The history is too short for this threshold: its moments leave pf uncertain by {size}. Record for longer."
    ]


def _dead_band(values: Array) -> float:
    """Two and a half times the sensor's noise, which is nearly all that fourth differences leave of a record."""
    unit = unit_of(values)
    noise, std = np.diff(values / unit, 4).std() / math.sqrt(70), (values / unit).std()
    return float(unit * std * np.clip(2.5 * noise / std, *_DEAD_BANDS))


def _upcrossings(values: Array, level: float, dead_band: float) -> int:
    above = values[np.abs(values - level) > dead_band] > level
    return int(np.count_nonzero(above[1:] & ~above[:-1]))


def _peak_correlation(scores: Array, period: float) -> float:
    """The height of the autocorrelation's peak near one period, which is given in readings."""
    count = len(scores)
    power = np.abs(scipy.fft.rfft(scores - scores.mean(), size := scipy.fft.next_fast_len(2 * count))) ** 2
    covariance = scipy.fft.irfft(power, size)[:count] / np.arange(count, 0, -1)
    first = max(round(0.75 * period), 1)
    lag = first + int(covariance[first : round(1.25 * period) + 1].argmax())
    before, at, after = covariance[lag - 1 : lag + 2] / covariance[0]
    # The peak falls between readings: take the amplitude of the cosine through these three.
    if at > max(before, after, 0) and period > 4:
        at = math.hypot(at, (after - before) / (2 * math.sin(2 * math.pi / period)))
    return float(np.clip(at, _WEAKEST_CORRELATION, _STRONGEST_CORRELATION))
