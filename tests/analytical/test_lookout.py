"""On a model FORM searches once, so the methods that build on it must notice what that search leaves out."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

import relflow
from textbook import black_box, lognormal, normal, standard

METHODS = ["sorm", "asymptotic", "jc", "practical", "mean_value", "system_form"]
THREE = {name: normal() for name in "XYZ"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("variables", "limit_state"),
    [
        (THREE, "4 - X * Y * Z"),
        (THREE, "min(3 - X, 3.3 - Y, 3.3 + Z)"),
        (dict.fromkeys("XYZ", lognormal(1, 1)), "15 - X - Y - Z"),
    ],
)
def test_never_ok_on_one_of_several_regions(method, variables, limit_state):
    assert relflow.solve(black_box({"variables": variables, "limit_state": limit_state}), method).status != "ok"


@pytest.mark.parametrize("method", METHODS)
def test_never_ok_on_a_band(method):
    # A fifth of what lies beyond X = 2 is safe again.
    assert relflow.solve(standard("(2 - X) * (2.6 - X)"), method).status != "ok"


def test_the_advice_leads_to_the_right_answer(tmp_path):
    model = {"type": "python", "function": lambda X, Y, Z: min(3 - X, 3.3 - Y, 3.3 + Z)}
    steps = ["sorm", {"method": "form", "starts": 8}, {"method": "sorm", "name": "again"}]
    first, _, again = relflow.run({"variables": THREE, "model": model, "steps": steps}, out=tmp_path, jobs=1).results
    assert "starts: 8" in first.warnings[0]
    assert (again.status, again.pf) == ("ok", pytest.approx(1 - ndtr(3) * ndtr(3.3) ** 2, rel=1e-3))


@pytest.mark.parametrize("method", ["sorm", "jc", "system_form"])
@settings(max_examples=15)
@given(beta=st.floats(-4, 7), slopes=st.lists(st.sampled_from([-2, -0.3, 0.1, 1, 3]), min_size=1, max_size=6))
def test_a_plane_raises_no_false_alarm(method, beta, slopes):
    length = sum(slope**2 for slope in slopes) ** 0.5
    terms = " + ".join(f"({slope / length}) * x{index}" for index, slope in enumerate(slopes))
    plane = {"variables": {f"x{i}": normal() for i in range(len(slopes))}, "limit_state": f"{beta} + {terms}"}
    result = relflow.solve(black_box(plane), method)
    assert (result.status, result.beta) == ("ok", pytest.approx(beta, abs=1e-3)), result.warnings
