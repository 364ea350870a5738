"""The beta family."""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Array, Family

from ..support.probability.by_tails import ByTails
from ..support.probability.parametric import Moments, Parametric, Value, checked, positive


@dataclass(frozen=True)
class Beta(Parametric, ByTails):
    """Each point is measured from the nearer bound, which keeps its distance from that bound exact."""

    a: Value
    b: Value
    lower: Value
    upper: Value

    def ends(self) -> tuple[Value, Value]:
        return self.lower, self.upper

    def tail(self, x: Array, side: int) -> Array:
        a, b = (self.b, self.a) if side > 0 else (self.a, self.b)
        near, far = self._distances(x)[::-side]
        result = scipy.special.betainc(a, b, near)
        return np.where(far < 1e-3, scipy.special.betaincc(b, a, far), result) if np.any(far < 1e-3) else result

    def fractile(self, probability: Array, side: int) -> Array:
        a, b = (self.b, self.a) if side > 0 else (self.a, self.b)
        start, end = self.ends()[::-side]
        share = scipy.special.betaincinv(a, b, probability)
        x = start + (end - start) * share
        if np.any(share > 0.999):
            return np.where(share > 0.999, end + (start - end) * scipy.special.betainccinv(b, a, probability), x)
        return x

    @np.errstate(all="ignore")
    def log_pdf(self, x: Array) -> Array:
        left, right = self._distances(x)
        inside = scipy.special.xlogy(self.a - 1, left) + scipy.special.xlogy(self.b - 1, right)
        constant = scipy.special.betaln(self.a, self.b) + np.log(self.upper - self.lower)
        return np.where((left < 0) | (right < 0), -np.inf, inside - constant)

    def sample(self, rng: np.random.Generator, out: Array) -> None:
        np.multiply(rng.beta(self.a, self.b, out.shape), self.upper - self.lower, out=out)
        out += self.lower

    def moments(self) -> Moments:
        a, b, total, width = self.a, self.b, self.a + self.b, self.upper - self.lower
        skewness = 2 * (b - a) / (total + 2) * np.sqrt((total + 1) / (a * b))
        kurtosis = 3 + (1.5 * (total + 2) * skewness**2 - 6) / (total + 3)
        return self.lower + width * a / total, width / total * np.sqrt(a * b / (total + 1)), skewness, kurtosis

    def _distances(self, x: Array) -> tuple[Array, Array]:
        return (x - self.lower) / (self.upper - self.lower), (self.upper - x) / (self.upper - self.lower)


def beta(alpha: Value, beta: Value, lower: Value = 0.0, upper: Value = 1.0) -> Beta:
    """Any single-peaked or U-shaped spread between two bounds: friction angles, ratios and shares."""
    return Beta(positive(alpha, "alpha"), positive(beta, "beta"), lower, _above(upper, lower))


def from_moments(mean: Value, std: Value, lower: Value = 0.0, upper: Value = 1.0) -> dict[str, Value]:
    width = _above(upper, lower) - lower
    mean = checked(mean, (lower < mean) & (mean < upper), "mean", "lie between lower and upper (by default 0 and 1)")
    most = (mean - lower) * (upper - mean)
    total = most / checked(std, std**2 < most, "std", "be less than √((mean − lower)(upper − mean))") ** 2 - 1
    return {
        "alpha": total * (mean - lower) / width,
        "beta": total * (upper - mean) / width,
        "lower": lower,
        "upper": upper,
    }


def _above(upper: Value, lower: Value) -> Value:
    return checked(upper, upper > lower, "upper", "be greater than lower")


PLUGIN = Family(
    beta,
    {
        "alpha": "The shape at the lower bound.",
        "beta": "The shape at the upper bound.",
        "lower": "The least value; 0 by default.",
        "upper": "The greatest value; 1 by default.",
    },
    from_moments=from_moments,
    aliases=("β", "贝塔"),
    vectorized=True,
)
