import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import relflow


def variable(**keys):
    return relflow.Problem({"X": {"dist": "cubic_normal", "mean": 1, "std": 3.24, **keys}}).declared["X"]


def test_the_papers_cubic():
    assert variable(skewness=0.34, kurtosis=4.01).to_normal(np.array([6.48, 9.72])) == pytest.approx(
        [1.6336, 2.3303], abs=5e-5
    )


def test_the_gaussian_limit():
    x = np.array([-np.inf, -90, 0, 1, 40, np.inf])
    assert variable().cdf(x) == pytest.approx(scipy.stats.norm(1, 3.24).cdf(x), rel=1e-10, abs=0)
    assert variable().pdf(x) == pytest.approx(scipy.stats.norm(1, 3.24).pdf(x), rel=1e-10, abs=0)


@given(st.floats(1e-3, 50), st.floats(-0.999, 0.999))
def test_every_rising_cubic_is_found_from_its_moments(cube, lean):
    u, weights = np.polynomial.hermite_e.hermegauss(9)
    x = u + lean * np.sqrt(3 * cube) * u**2 + cube * u**3
    offsets, weights = x - x @ weights / weights.sum(), weights / weights.sum()
    z = offsets / np.sqrt(offsets**2 @ weights)
    fitted = variable(skewness=float(z**3 @ weights), kurtosis=float(z**4 @ weights))
    assert fitted.from_normal(u) == pytest.approx(1 + 3.24 * z, abs=1e-7)


def test_the_density_is_the_slope_of_the_cdf():
    fitted, x = variable(skewness=-1, kurtosis=6), np.linspace(-20, 8, 15)
    assert fitted.pdf(x) == pytest.approx((fitted.cdf(x + 1e-5) - fitted.cdf(x - 1e-5)) / 2e-5, rel=1e-6)


@pytest.mark.parametrize(
    "shape", [{"kurtosis": 2.5}, {"skewness": 1}, {"kurtosis": 60}, {"skewness": 9, "kurtosis": 99}]
)
def test_unreachable_moments_are_refused(shape):
    with pytest.raises(relflow.InputError, match="No monotone cubic"):
        variable(**shape)
