"""What each approach returns, and what they share."""

from dataclasses import dataclass

import numpy as np
import scipy

from relflow import Result

from ..stencil import Field
from .inner import Z_95, beta_error
from .quadratic import Quadratic

#: The factor by which a check may differ from pf before pf is doubtful.
TOLERATED = 1.15


@dataclass(frozen=True)
class Estimate:
    result: Result
    #: A cheap model of β over the parameters' standard normal space.
    beta: Field


def linear_result(near: Quadratic, beta: float, check: float) -> Result:
    """The result for a ``beta`` that took β(θ) as linear, where ``check`` is the pf that allows for its bending."""
    result, error = Result(beta=beta), beta_error([near.result])
    if near.result.interval:
        # The slope is a difference of two noisy values, and counts in proportion to the design point's distance.
        lever = np.linalg.norm(near.design_point - near.centre) / near.step
        half = Z_95 * error * np.sqrt((1 + lever**2 / 2) / (1 + near.slope @ near.slope))
        ends = [beta, -scipy.special.ndtri(check)]
        result = result.replace(interval=tuple(scipy.special.ndtr([-max(ends) - half, -min(ends) + half])))
        if half * (abs(beta) + 1) > 0.5:
            result = result.doubting("The inner step is too noisy to give the slope of β. Lower its target_cov.")
    assert result.pf is not None
    if not check / TOLERATED <= result.pf <= check * TOLERATED:
        result = result.doubting(
            f"β is not linear in the uncertain parameters, and allowing for that gives a pf of about {check:.3g}. "
            "Use the approach `separated`."
        )
    return result
