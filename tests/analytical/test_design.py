import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

import relflow
from textbook import SPECS, black_box, gumbel, normal, problem, standard

VARIABLES = {"R": {"dist": "lognormal", "mean": 100, "cov": 0.12}, "S": gumbel(50, 7.5)}
HELD = SPECS["A"] | {"variables": VARIABLES}
GOAL = {"solve_for": "R.mean", "target_beta": 3.8}
LINEAR = {"variables": {"R": normal(20, 3), "S": normal(10, 4)}, "limit_state": "R - S"}


def test_published_value_and_later_steps(tmp_path):
    design, later = relflow.run(HELD | {"steps": [{"method": "design", **GOAL}, "jc"]}, out=tmp_path).results
    assert design.details["value"] == pytest.approx(115.2276, abs=5e-5)
    assert (design.beta, later.beta) == pytest.approx((3.8, 3.8), abs=1e-5)


def test_later_steps_do_not_use_the_design_points_of_the_old_design(tmp_path):
    steps = ["form", {"method": "design", **GOAL, "using": "sorm"}, "sorm"]
    assert relflow.run(HELD | {"steps": steps}, out=tmp_path).results[-1].beta == pytest.approx(3.8, abs=1e-5)


def test_a_black_box_takes_few_calls():
    result = relflow.solve(black_box(HELD), "design", **GOAL)
    assert result.details["value"] == pytest.approx(115.2276, abs=0.03)
    assert result.calls < 120


@pytest.mark.parametrize(
    "using", ["sorm", "integration", "importance_sampling", {"method": "monte_carlo", "samples": 200_000}]
)
def test_by_any_method(using):
    result = relflow.solve(relflow.Problem(**LINEAR), "design", solve_for="R.mean", target_beta=2.5, using=using)
    assert (result.status, result.details["value"]) == ("ok", pytest.approx(22.5, abs=0.2))


@given(st.floats(-2, 8), st.sampled_from([0, 1e-3, 1, 7, -40]))
def test_any_target_from_any_start(target, start):
    shifted = standard("P + X + Y", parameters={"P": start})
    result = relflow.solve(shifted, "design", solve_for="P", target_beta=target)
    assert result.details["value"] == pytest.approx(target * 2**0.5, abs=1e-4)


def test_the_search_backs_off_from_invalid_values():
    result = relflow.solve(relflow.Problem(**LINEAR), "design", solve_for="S.std", target_beta=3.3)
    assert abs(result.details["value"]) == pytest.approx(math.sqrt((10 / 3.3) ** 2 - 9), rel=1e-3)


def test_a_narrow_peak_of_beta_is_found():
    peaked = standard("4 - (P - 10)^2 / 20 - X", parameters={"P": 1})
    result = relflow.solve(peaked, "design", solve_for="P", target_beta=3.9)
    assert abs(result.details["value"] - 10) == pytest.approx(2**0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"solve_for": "S.std", "target_beta": 4}, "not reached"),
        ({"solve_for": "R.mean", "target_beta": 4, "upper": 25}, "3.0000"),
        ({"solve_for": "idle", "target_beta": 4}, "whatever idle is"),
        ({"solve_for": "R.mean", "target_beta": 4, "max_calls": 10}, "max_calls"),
    ],
)
def test_an_unreachable_target_fails_and_stops_later_steps(options, word, tmp_path):
    study = LINEAR | {"parameters": {"idle": 1}, "steps": [{"method": "design", **options}, "form"]}
    design, later = relflow.run(study, out=tmp_path).results
    assert design.status == later.status == "failed"
    assert word in design.warnings[0]


def test_a_jump_gives_its_safe_side():
    stepped = standard("where(P > 2, 4, 3) - X", parameters={"P": 1})
    result = relflow.solve(stepped, "design", solve_for="P", target_beta=3.5)
    assert (result.status, result.beta, result.details["value"]) == (
        "doubtful",
        pytest.approx(4),
        pytest.approx(2, 1e-3),
    )


def test_the_inner_doubts_carry_over():
    both_sides = standard("P - abs(X + 0.01)", parameters={"P": 2})
    assert relflow.solve(both_sides, "design", solve_for="P", target_beta=3).status == "doubtful"


def test_fuzzy_failure():
    fuzzy = relflow.Problem(**HELD, membership={"shape": "linear", "failed": -5, "safe": 10})
    options = {"solve_for": "R.mean", "target_beta": -ndtri(1.18333e-3), "using": "integration"}
    result = relflow.solve(fuzzy.with_values({"R.mean": 90}), "design", **options)
    assert result.details["value"] == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize(("target", "hint"), [("R", "R.mean"), ("R.maen", "Did you mean 'mean'"), ("Q", "Choose from")])
def test_bad_names(target, hint):
    with pytest.raises(relflow.InputError, match=hint):
        relflow.solve(problem("A"), "design", solve_for=target, target_beta=3)


def test_partial_factors_of_two_normals():
    # β = 2 and the design point is 16.4 for both.
    details = relflow.solve(relflow.Problem(**LINEAR), "partial_factors", characteristic={"S": "mean"}).details
    assert details["partial_factors"] == pytest.approx({"R": (20 + 3 * ndtri(0.05)) / 16.4, "S": 1.64})
    assert details["central_safety_factor"] == pytest.approx(2)


def test_the_role_follows_the_slope_and_not_the_correlation():
    linked = relflow.Problem({"R": normal(20, 1), "S": normal(-10, 4)}, "R + S", correlation=[["R", "S", -0.8]])
    rows = relflow.solve(linked, "partial_factors").details["variables"]
    assert [(row["role"], row["fractile"]) for row in rows] == [("resistance", 0.05), ("load", 0.05)]


@pytest.mark.parametrize(
    ("subject", "options", "factor"),
    [
        (problem("B"), {}, math.pi * 900 * 290 / 4e5),
        (problem("D"), {}, 2000 / (8100 * 110 / 576)),
        (problem("A", limit_state="-1e-1 * S * 10 + R"), {}, 2),
        (problem("A", limit_state="log(R / S)"), {"resistance": "R", "load": "S"}, 2),
        (problem("A", membership={"shape": "linear", "failed": -5, "safe": 10}), {}, 2),
        (black_box(SPECS["A"]), {}, 2),
        (black_box(SPECS["B"]), {}, None),
    ],
)
def test_the_central_safety_factor(subject, options, factor):
    assert relflow.solve(subject, "partial_factors", **options).details["central_safety_factor"] == pytest.approx(
        factor
    )


def test_a_system_is_designed_as_a_whole():
    twins = standard("X").replace(parameters={"k": 2}, limit_state={"a": "k - X", "b": "k - Y"})
    result = relflow.solve(twins, "design", solve_for="k", target_beta=3)
    assert (result.status, result.details["value"]) == ("ok", pytest.approx(ndtri(math.sqrt(ndtr(3))), abs=1e-3))


def test_a_doubtful_design_can_be_checked_by_a_later_step(tmp_path):
    study = standard("X").replace(parameters={"k": 2}, limit_state="k - max(X, Y)").spec
    steps = [{"method": "design", "solve_for": "k", "target_beta": 3}, "integration"]
    design, check = relflow.run({**study, "steps": steps}, out=tmp_path).results
    assert (design.status, check.status) == ("doubtful", "ok")
    assert check.pf == pytest.approx(1 - ndtr(3) ** 2, rel=1e-3)


@pytest.mark.parametrize(("unit", "start"), [(1e9, 0), (1e9, 1), (1e12, 0)])
def test_a_start_that_is_far_too_small_for_the_units(unit, start):
    variables = {"R": normal(20 * unit, 3 * unit), "S": normal(0, 4 * unit)}
    held = relflow.Problem(variables=variables, parameters={"P": start}, limit_state="R - S - P")
    result = relflow.solve(held, "design", solve_for="P", target_beta=3)
    assert (result.status, result.details["value"]) == ("ok", pytest.approx(5 * unit, rel=1e-5))


def test_a_step_that_gives_no_beta_cannot_guide_a_design():
    held = standard("P - m - X", parameters={"P": 1, "m": normal()})
    step = {"observations": {"y": [0.1]}, "observed": "y", "prediction": "m", "sigma": 1, "samples": 2000}
    result = relflow.solve(held, "design", solve_for="P", target_beta=3, using={"method": "bayes_update", **step})
    assert result.status == "failed"
    assert "gives no β" in result.warnings[0]
