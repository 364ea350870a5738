import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import bdtrc, ndtr

import relflow
from textbook import lognormal, normal, standard

FRAME = {f"M{i}": normal(150, 20) for i in range(1, 6)} | {"H": normal(50, 15), "V": normal(60, 12)}
MECHANISMS = {
    "g1": "1e6 * (M1 + M2 + M4 + M5 - 5 * H)",
    "g2": "M2 + 2 * M3 + M4 - 5 * V",
    "g3": "1e-3 * (M1 + 2 * M3 + 2 * M4 + M5 - 5 * H - 5 * V)",
}


def frame(system):
    return relflow.solve(relflow.Problem(FRAME, MECHANISMS, system=system), "system_form")


@pytest.mark.parametrize(
    ("system", "shown"),
    [
        ("series", "1.211782e-03"),
        ("parallel", "7.2007e-09"),
        ([["g1", "g2"]], "7.2007e-09"),
        ([["g1", "g3"]], "1.13294e-05"),
        ([["g2", "g3"]], "1.90840e-05"),
        ({"k_of_n": 2}, "3.0406e-05"),
    ],
)
def test_the_portal_frame(system, shown):
    result = frame(system)
    assert (result.status, f"{result.pf:.{shown.index('e') - 2}e}") == ("ok", shown)
    wide, narrow = result.details["wide_bounds"], result.details["ditlevsen_bounds"]
    assert wide[0] <= narrow[0] * (1 + 1e-6) and narrow[1] <= wide[1] * (1 + 1e-6)
    assert narrow[0] <= result.pf <= narrow[1]


def test_the_modes_of_the_frame():
    details = frame("series").details
    betas = [mode["beta"] for mode in details["modes"].values()]
    assert betas == pytest.approx([4.11765, 3.87298, 3.04348], abs=5e-6)
    assert sum(mode["share"] for mode in details["modes"].values()) == pytest.approx(1)
    assert details["mode_correlation"]["g1"]["g2"] == pytest.approx(800 / 85 / math.sqrt(6000))
    assert details["wide_bounds"] == pytest.approx((ndtr(-betas[2]), 1 - np.prod(ndtr(betas))))


def test_one_run_serves_every_limit_state():
    asked = []

    def model(X, Y, Z):
        asked.extend(zip(X, Y, Z, strict=True))
        return {"a": 3 - X, "b": 3 - Y, "c": 3 - Z}

    spec = {"type": "python", "function": model, "vectorized": True}
    result = relflow.solve(standard(dict(zip("abc", "abc", strict=True)), "XYZ", model=spec), "system_form")
    assert result.pf == pytest.approx(1 - ndtr(3) ** 3)
    assert result.calls == len(asked) == len(set(asked))


def test_a_parallel_system_is_linearised_at_its_joint_point():
    result = relflow.solve(standard({"a": "3 - X - 0.08 * Y^2", "b": "3 - Y"}, system="parallel"), "system_form")
    exact = quad(lambda y: ndtr(0.08 * y * y - 3) * math.exp(-y * y / 2), 3, 12)[0] / math.sqrt(2 * math.pi)
    assert result.details["design_point"] == pytest.approx({"X": 2.28, "Y": 3}, abs=1e-4)
    assert (result.status, result.pf) == ("ok", pytest.approx(exact, rel=0.06))


def test_an_inactive_limit_state_still_counts_however_it_is_written():
    variables = {"X": normal(), "Y": lognormal(1, 1)}
    result = relflow.solve(relflow.Problem(variables, {"a": "3 - X", "b": "0.4 - Y"}, system="parallel"), "system_form")
    assert result.pf == pytest.approx(ndtr(-3) * ndtr(-math.log(0.4 * 2**0.5) / math.log(2) ** 0.5), rel=1e-3)


@settings(max_examples=16)
@given(st.integers(1, 4), st.floats(-1, 5))
def test_k_of_n_independent_components(k, beta):
    limit_states = {name.lower(): f"10^{3 * i} * (b - {name})" for i, name in enumerate("WXYZ")}
    system = standard(limit_states, "WXYZ", system={"k_of_n": k}, parameters={"b": beta})
    result = relflow.solve(system, "system_form", starts=1)
    assert result.pf == pytest.approx(bdtrc(k - 1, 4, ndtr(-beta)), rel=5e-3, abs=0)


@pytest.mark.parametrize(
    ("limit_states", "system", "exact"),
    [
        ({"a": "3 - X", "b": "6 - 2 * X"}, "series", ndtr(-3)),
        ({"a": "3 - X", "b": "3 + X"}, "series", 2 * ndtr(-3)),
        ({"a": "3 - X", "b": "X - 3.5"}, "parallel", ndtr(-3) - ndtr(-3.5)),
        ({"a": "9 - X^2", "b": "2 - Y"}, "parallel", 2 * ndtr(-3) * ndtr(-2)),
        ({"a": "X^2 - 1", "b": "2 - Y"}, "parallel", (2 * ndtr(1) - 1) * ndtr(-2)),
        ({"a": "3 - X", "b": "3 + X", "c": "4 - Y"}, [["a", "b"], ["c"]], ndtr(-4)),
        ({"a": "-1 - X", "b": "-2 - Y"}, "parallel", ndtr(1) * ndtr(2)),
    ],
)
def test_degenerate_arrangements(limit_states, system, exact):
    result = relflow.solve(standard(limit_states, system=system), "system_form")
    assert (result.status, result.pf) == ("ok", pytest.approx(exact, rel=1e-4)), result.warnings


@pytest.mark.parametrize("limit_state", ["1 + X^2", "-1 - X^2"])
def test_no_design_point_gives_no_number(limit_state):
    assert relflow.solve(standard(limit_state), "system_form").status == "failed"


def test_a_limit_state_that_never_fails_is_named():
    result = relflow.solve(standard({"a": "3 - X", "sturdy": "1 + Y^2"}), "system_form")
    assert (result.status, result.pf) == ("doubtful", pytest.approx(ndtr(-3)))
    assert "sturdy" in result.warnings[0]


@pytest.mark.parametrize(
    ("limit_states", "system"),
    [
        ({"a": "3 - X", "b": "3 + X"}, "parallel"),
        ({"a": "3 - X + 2 * Y^2", "b": "5 - Y"}, "series"),
        ({"a": "2 - X + 2 * Z^2", "b": "2 - Y"}, "parallel"),
        # Nearly parallel planes, curved along the very direction in which they differ.
        ({"a": "2.2 - X + 0.2 * Y + 0.3 * Y^2", "b": "1.7 - X"}, "parallel"),
        # Flat at the joint design point, but one mode is safe again just behind it.
        ({"a": "(2 - X) * (2.45 - X)", "b": "2 - Y"}, "parallel"),
        ({"a": "where(X > 3, -1, 1)", "b": "3 - Y"}, "series"),
    ],
)
def test_never_ok_where_planes_will_not_do(limit_states, system):
    assert relflow.solve(standard(limit_states, "XYZ", system=system), "system_form").status != "ok"


def test_a_limit_state_outside_the_cut_sets_plays_no_part():
    exclusive = {"a": "3 - X", "b": "3 + X", "spare": "1 + Y^2"}
    result = relflow.solve(standard(exclusive, system=[["a", "b"]]), "system_form")
    assert (result.status, result.pf) == ("doubtful", 0)
