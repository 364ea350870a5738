"""An estimate of pf with its 95 % interval."""

import math
from dataclasses import dataclass

import scipy

TAIL = 0.025
#: With no failure in n independent trials, pf is below this number over n.
UNSEEN = -math.log(TAIL)


@dataclass(frozen=True)
class Estimate:
    """``pf`` and ``high`` count each unknown outcome as a failure; ``low`` counts it as safe."""

    pf: float
    cov: float | None
    low: float
    high: float
    #: The part of pf that comes from unknown outcomes.
    unknown: float = 0.0
    #: Reasons not to believe the interval.
    doubts: tuple[str, ...] = ()


def binomial(failed: int, unknown: int, count: int) -> Estimate:
    """From independent trials, with the exact interval of Clopper and Pearson (1934)."""
    either = failed + unknown
    low = scipy.special.betaincinv(failed, count - failed + 1, TAIL) if failed else 0.0
    high = scipy.special.betaincinv(either + 1, count - either, 1 - TAIL) if either < count else 1.0
    cov = math.sqrt((1 - either / count) / either) if either else None
    return Estimate(either / count, cov, float(low), float(high), unknown / count)


def spread(cov: float, freedom: float) -> float:
    """The factor between a positive estimate and either end of its interval.

    The interval is symmetric in log pf, because these estimators are skewed to the right. Student's t allows for
    a c.o.v. that is itself estimated, with so many degrees of ``freedom``.
    """
    return math.exp(min(scipy.special.stdtrit(max(freedom, 1.0), 1 - TAIL) * cov, 100.0))


def skewed(pf: float, cov: float, freedom: float, known: Estimate | None = None) -> Estimate:
    """``known`` is the estimate without the unknown outcomes, if there were any."""
    factor = spread(cov, freedom)
    low, unknown = (min(known.low, pf / factor), max(pf - known.pf, 0.0)) if known else (pf / factor, 0.0)
    return Estimate(min(pf, 1.0), cov, min(low, 1.0), min(pf * factor, 1.0), unknown)


def nothing_seen(high: float) -> Estimate:
    return Estimate(0.0, None, 0.0, min(high, 1.0))
