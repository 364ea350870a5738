"""The settings of `first_passage`."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from relflow import InputError, Options

MOMENT_KEYS = ("mean", "std", "skewness", "excess_kurtosis")
#: In rad/s.
FASTEST = 1e12


class HistoryFile(Options):
    file: str = Field(min_length=1, description="A table with a row for each reading of the response.")
    column: str | None = Field(None, description="The response's column, if there is more than one beside the time.")
    time: str | None = Field(
        None, description="The column of times: by default one headed `time` or `t`, or the first."
    )
    time_step: float | None = Field(None, gt=0, description="The seconds between readings, in place of `time`.")


class Load(Options):
    band: tuple[float, float] = Field(description="The frequencies, in rad/s, between which Q has its power.")
    spectrum: float = Field(gt=0, le=1e100, description="The two-sided spectral density of Q within the band.")
    quadratic: float = Field(0.0, ge=-1e50, le=1e50, description="The load for each unit of mass is Q + this × Q².")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not 0 <= self.band[0] < self.band[1]:
            raise InputError("give [low, high] with 0 ≤ low < high.", ["band"])
        return self


class FirstPassageOptions(Options):
    approach: Literal["non_gaussian", "gaussian", "simulation"] = Field(
        "non_gaussian", description="The clump-corrected formula, the Gaussian baseline, or a simulation to check both."
    )
    threshold: float | tuple[float, float] = Field(
        description="The response at which the structure fails, in the response's unit; or [lower, upper]."
    )
    side: Literal["upper", "lower", "both"] | None = Field(
        None, description="Failure lies above one threshold (the default), below it, or outside ± that threshold."
    )
    duration: float = Field(ge=0, le=1e15, description="The length of exposure, in seconds.")
    mean: float | None = Field(None, description="The mean of the response; 0 by default.")
    std: float | None = Field(None, gt=0, description="The standard deviation of the response.")
    skewness: float | None = Field(None, ge=-100, le=100, description="The skewness of the response; 0 by default.")
    excess_kurtosis: float | None = Field(None, gt=-2, le=1e4, description="Its kurtosis less 3; 0 by default.")
    omega: float | None = Field(None, ge=1 / FASTEST, le=FASTEST, description="The natural frequency, in rad/s.")
    damping: float | None = Field(None, ge=1e-4, lt=1, description="The damping ratio: 0.05 for 5 % of critical.")
    history: str | HistoryFile | None = Field(
        None, description="A measured response, which gives the moments, and `omega` and `damping` unless they are set."
    )
    load: Load | None = Field(
        None, description="For a simulation: drive a linear oscillator by this load, made from a Gaussian process Q."
    )
    samples: int | None = Field(None, ge=1, le=10**8, description="The histories to simulate; 10,000 by default.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("load", "samples"):
            if getattr(self, key) is not None and self.approach != "simulation":
                raise InputError(f"{key} serves only `approach: simulation`. Remove it, or set that.", [key])
        self._check_threshold()
        if self.history is None:
            self._check_typed_in()
        for key in () if self.history is None else (*MOMENT_KEYS, "load"):
            if getattr(self, key) is not None:
                raise InputError(f"{key} cannot be given with a history, which describes the response.", [key])
        return self

    def _check_threshold(self) -> None:
        if isinstance(self.threshold, tuple) and self.side in ("upper", "lower"):
            raise InputError("two thresholds already say on which sides failure lies. Remove side.", ["side"])
        if not self.bounds[0] < self.bounds[1]:
            raise InputError("give [lower, upper] in that order, or a positive number for `side: both`.", ["threshold"])

    def _check_typed_in(self) -> None:
        needed = ["omega"] if self.approach == "gaussian" else ["omega", "damping"]
        if self.load is None or any(getattr(self, key) is not None for key in MOMENT_KEYS):
            needed.insert(0, "std")
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise InputError(f"add {' and '.join(missing)}, or a `history` file from which to take them.")
        if (self.excess_kurtosis or 0) <= (least := (self.skewness or 0) ** 2 - 2):
            raise InputError(f"with this skewness, any excess kurtosis is above {least:.4g}.", ["excess_kurtosis"])

    @property
    def bounds(self) -> tuple[float, float]:
        """The response is safe between these."""
        if isinstance(self.threshold, tuple):
            return self.threshold
        if self.side == "lower":
            return self.threshold, math.inf
        return -self.threshold if self.side == "both" else -math.inf, self.threshold
