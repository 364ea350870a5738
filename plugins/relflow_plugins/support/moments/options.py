"""The settings that the four-moment methods share."""

from typing import Literal, Self

from pydantic import Field, model_validator

from relflow import InputError, Options

from .moments import Moments, require_possible


class MomentOptions(Options):
    moments: Literal["point_estimates", "expansion", "sample"] | None = Field(
        None, description="Where the moments of g come from: `sample` if `samples` is given, else `point_estimates`."
    )
    points: int | None = Field(
        None, ge=3, le=31, description="For point estimates: an odd number of points along each variable."
    )
    samples: int | None = Field(
        None, ge=20, le=10**7, description="The size of the sample: by default 500 on a costly model, else 16,384."
    )
    mean: float | None = Field(None, description="The mean of g, if its four moments are known. No model is then run.")
    std: float | None = Field(None, gt=0, description="The known standard deviation of g.")
    skewness: float | None = Field(None, ge=-100, le=100, description="The known skewness of g.")
    kurtosis: float | None = Field(None, le=10**5, description="The known kurtosis of g: 3 for a normal variable.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        missing = [key for key in Moments._fields if getattr(self, key) is None]
        if 0 < len(missing) < 4:
            raise InputError(f"give all four moments of g or none of them. Missing: {', '.join(missing)}.")
        if known := self.known:
            require_possible(known.skewness, known.kurtosis)
        for key, source in (("moments", self.moments), ("points", "point_estimates"), ("samples", "sample")):
            if getattr(self, key) is not None and self.source != source:
                raise InputError(f"{key} has no use when the moments are `{self.source}`. Remove it.", [key])
        if self.points and self.points % 2 == 0:
            raise InputError("give an odd number, so that the median is among the points.", ["points"])
        return self

    @property
    def known(self) -> Moments | None:
        if self.mean is None or self.std is None or self.skewness is None or self.kurtosis is None:
            return None
        return Moments(self.mean, self.std, self.skewness, self.kurtosis)

    @property
    def source(self) -> str:
        return "given" if self.known else self.moments or ("sample" if self.samples else "point_estimates")


def needs_g(options: MomentOptions) -> bool:
    return options.known is None
