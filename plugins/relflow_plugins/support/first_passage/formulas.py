"""The two analytical approaches, worked out together, and the reasons to doubt each."""

from dataclasses import dataclass
from typing import Any

from relflow import Array, MethodError

from .crossings import Passage, Peaks, poisson
from .cubic import REACH, Cubic
from .response import Response, Translation, translate

#: The factor by which a formula may differ from a better or an independent one.
_TOLERANCE = 1.3
#: Beyond this level the response spends 2 parts in 10,000 of its time, which hardly touch its first four moments.
_FARTHEST = 3.5
_NEAREST = 1.0
_SIMULATE = "Use `approach: simulation`."


@dataclass(frozen=True)
class Formulas:
    response: Response
    bounds: tuple[float, float]
    passages: dict[str, Passage]
    translation: Translation | None = None
    #: None without a translation, or without damping.
    peaks: Peaks | None = None
    #: Why there is no non-Gaussian answer, if there is none.
    refusal: str = ""

    @classmethod
    def of(cls, response: Response, bounds: tuple[float, float]) -> "Formulas":
        passages = {"gaussian": poisson(response.gaussian_levels(bounds).values(), response.omega)}
        try:
            translation = translate(response, bounds)
        except MethodError as error:
            return cls(response, bounds, passages, refusal=str(error))
        if not response.damping:
            return cls(response, bounds, passages, translation)
        peaks = Peaks(translation.levels.values(), response.omega, response.damping)
        return cls(response, bounds, passages | {"non_gaussian": peaks.clumped()}, translation, peaks)

    def curves(self, times: Array) -> dict[str, Array]:
        return {name: passage.pf(times) for name, passage in self.passages.items()}

    def pf(self, approach: str, duration: float) -> float:
        if approach not in self.passages:
            raise MethodError(self.refusal)
        return float(self.passages[approach].pf(duration))

    def details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"response": vars(self.response)}
        if self.translation and self.peaks:
            passage = self.passages["non_gaussian"]
            details |= {"coefficients": self.translation.cubic.coefficients, "u": self.translation.levels}
            details |= {"initial_pf": passage.initial, "crossing_rate": passage.rate, "clump_size": passage.clump_size}
        return details

    def shape_doubts(self) -> list[str]:
        """Those that a simulation of the fitted cubic shares."""
        if self.translation is None:
            return ["No cubic fits these moments, so nothing checks how far the response is from Gaussian."]
        doubts = list(self.translation.doubts)
        if (u := min(self.translation.levels.values())) > _FARTHEST and self.translation.cubic != Cubic():
            doubts.append(
                f"This extrapolates: the threshold stands at u = {u:.3g}, and four moments say little about a tail "
                f"beyond {_FARTHEST:g}. Check the tail against measured or simulated extremes of the structure."
            )
        return doubts

    def doubts(self, approach: str, pf: float, duration: float) -> list[str]:
        own = self._baseline_doubts(pf, duration) if approach == "gaussian" else []
        own = own or self._clump_doubts(pf, duration)
        levels = self.translation.levels if self.translation else self.response.gaussian_levels(self.bounds)
        if min(levels.values()) < _NEAREST:
            own.append(
                "The response is beyond the threshold much of the time, and the formula is for rare crossings. "
                f"Check `threshold` and `side`. {_SIMULATE}"
            )
        if min(levels.values()) >= REACH:
            own.append("The threshold is too far out to compute with, so pf is only a bound. Check its unit.")
        return self.shape_doubts() + own

    def _baseline_doubts(self, pf: float, duration: float) -> list[str]:
        if self.translation is None:
            return []
        if self.peaks is None:
            return ["Without `damping`, nothing checks the baseline's assumption of independent crossings. Add it."]
        if _agree(pf, better := self.pf("non_gaussian", duration)):
            return []
        return [f"Allowing for skewness, kurtosis and clumps gives pf = {better:.3g}. Use `approach: non_gaussian`."]

    def _clump_doubts(self, pf: float, duration: float) -> list[str]:
        if self.peaks is None or _agree(pf, other := self.peaks.by_envelope(duration)):
            return []
        return [
            "The formula is poor for this damping, threshold and duration: following the envelope of the response "
            f"gives pf of about {other:.2g}. {_SIMULATE}"
        ]


def _agree(pf: float, other: float) -> bool:
    return other / _TOLERANCE <= pf <= other * _TOLERANCE
