"""The generalised lambda family."""

from relflow import Family, InputError, MethodError

from ..support.moments.lambda_fit import lambdas_for, out_of_reach
from ..support.moments.lambdas import GeneralizedLambda, sign_of_scale
from ..support.moments.moments import Moments, require_possible


def generalized_lambda(lambda1: float, lambda2: float, lambda3: float, lambda4: float) -> GeneralizedLambda:
    """A flexible shape for a variable known by four moments, with quantiles λ1 + (y^λ3 − (1 − y)^λ4) / λ2."""
    sign = sign_of_scale(lambda3, lambda4)
    if not sign:
        raise InputError(
            f"lambda3 = {lambda3:g} and lambda4 = {lambda4:g} give quantiles that do not rise throughout. "
            "Give the two the same sign.",
            ["lambda3"],
        )
    if not sign * lambda2 > 0:
        side = "greater" if sign > 0 else "less"
        raise InputError(f"with these lambda3 and lambda4, lambda2 must be {side} than zero.", ["lambda2"])
    return GeneralizedLambda(lambda1, lambda2, lambda3, lambda4)


def from_moments(mean: float, std: float, skewness: float = 0.0, kurtosis: float = 3.0) -> dict[str, float]:
    require_possible(skewness, kurtosis)
    try:
        lambdas = lambdas_for(Moments(mean, std, skewness, kurtosis))
    except MethodError:
        raise InputError(f"{out_of_reach(skewness, kurtosis)} Check the two, or use `beta`.", ["kurtosis"]) from None
    return {f"lambda{number}": value for number, value in enumerate(lambdas, start=1)}


PLUGIN = Family(
    generalized_lambda,
    {
        "lambda1": "The location.",
        "lambda2": "The inverse of the scale; negative if lambda3 or lambda4 is.",
        "lambda3": "The shape of the lower tail, which has an end unless this is negative.",
        "lambda4": "The shape of the upper tail, likewise.",
        "skewness": "With mean and std: the skewness, 0 by default.",
        "kurtosis": "With mean and std: the kurtosis, by default 3, as for a normal variable.",
    },
    from_moments=from_moments,
    aliases=("generalised_lambda", "gld", "广义lambda"),
)
