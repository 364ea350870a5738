import itertools
import math

import pytest
from scipy import integrate, stats

import relflow
import textbook
from textbook import black_box, normal, standard

TWO_POINTS = "5 - Y - 0.5*(X - 0.1)^2"


def hidden(limit_state):
    return black_box({"variables": {"X": normal(), "Y": normal()}, "limit_state": limit_state})


@pytest.mark.parametrize("build", [standard, hidden])
@pytest.mark.parametrize(
    ("limit_state", "reason"),
    [
        ("1 + X^2", "never fails"),
        ("exp(X)", "never fails"),
        ("-1 - X^2", "always fails"),
        ("(X - 3)^2", "no design point|never fails"),
        ("where(X > 2, -1, 1)", "flat, stepped or noisy"),
        ("sqrt(X - 1)", "undefined"),
    ],
)
def test_no_design_point_gives_no_number(build, limit_state, reason):
    result = relflow.solve(build(limit_state), "form")
    assert (result.status, result.pf, result.beta) == ("failed", None, None)
    assert any(part in result.warnings[0] for part in reason.split("|"))


@pytest.mark.parametrize("limit", [{"max_iterations": 1}, {"max_calls": 8}])
def test_stopping_short_is_failure(limit):
    result = relflow.solve(textbook.problem("D"), "form", **limit)
    assert (result.status, result.pf) == ("failed", None)
    assert result.calls <= limit.get("max_calls", 100)


@pytest.mark.parametrize(("problem", "options"), [(standard, {}), (hidden, {"starts": 8})])
def test_both_design_points_are_listed(problem, options):
    result = relflow.solve(problem(TWO_POINTS), "form", **options)
    assert [point["beta"] for point in result.details["design_points"]] == pytest.approx([2.905696, 3.094258], abs=1e-5)
    assert result.pf == pytest.approx(1.83e-3, abs=5e-6)
    assert result.details["pf_all_points"] == pytest.approx(3.01631e-3, rel=0.1)
    assert result.status == "doubtful"
    assert "2 design points" in result.warnings[-1]


def of_many(limit_state, names):
    return black_box({"variables": {name: normal() for name in names}, "limit_state": limit_state})


@pytest.mark.parametrize(
    "limit_state",
    [
        "min(3.5 - 0.6*A - 0.8*B, 1e4 * (3 + 0.8*C - 0.6*D))",
        "min(3.9 - A, 9 * (3 - 0.6*A - 0.6*B + 0.5*C + 0*D))",
        "5 - A - where(B > 2, 3, 0) + 0 * (C + D)",
    ],
)
def test_a_mode_in_the_variables_that_seem_idle_is_doubted(limit_state):
    assert relflow.solve(of_many(limit_state, "ABCD"), "form").status == "doubtful"


@pytest.mark.parametrize("rest", ["0 * (B + C + D)", "where(B > 5, 50, 0) * min(6.5 - B, 0) + 0 * (C + D)"])
def test_idle_variables_alone_are_no_cause_for_doubt(rest):
    assert relflow.solve(of_many(f"3 - A + {rest}", "ABCD"), "form").status == "ok"


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations("BCDEFG", 2)))
def test_one_curved_direction_among_many_is_seen(first, second):
    # Breitung's factor is (1 + 3 × 4)^-½, so the plane is nearly four times too high.
    problem = of_many(f"3 - A + ({first} - {second})^2 + 0.001 * (B + C + D + E + F + G)", "ABCDEFG")
    assert relflow.solve(problem, "form").status == "doubtful"


def test_the_valleys_beside_a_saddle_are_doubted():
    # Any one of the three can be the large one, so the nearest point holds about a third of pf.
    skewed = {key: {"dist": "lognormal", "mean": 1, "std": 1} for key in "XYZ"}
    assert relflow.solve(black_box({"variables": skewed, "limit_state": "15 - X - Y - Z"}), "form").status == "doubtful"


@pytest.mark.parametrize(("second", "status"), [("2.2 - 0.5*x - 0.866*y", "doubtful"), ("5 - y", "ok")])
def test_a_second_limit_state_of_a_model_is_doubted_if_it_matters(second, status):
    problem = relflow.Problem(
        {"X": normal(), "Y": normal()},
        {"a": "2 - x", "b": f"1e3 * ({second})"},
        model={"type": "python", "function": lambda X, Y: {"x": X, "y": Y}, "vectorized": True},
    )
    result = relflow.solve(problem, "form")
    assert (result.status, result.beta) == (status, pytest.approx(2))


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize(("centre", "width"), [(0.35, 0.1), (-0.8, 0.15), (1.3, 0.2)])
def test_a_narrow_worse_range_of_one_variable_is_not_passed_over(method, centre, width):
    def margin(x):
        return 3.7 - 1.6 * math.exp(-(((x - centre) / width) ** 2))

    exact = integrate.quad(lambda x: stats.norm.pdf(x) * stats.norm.sf(margin(x)), -6, 6, points=[centre])[0]
    result = relflow.solve(standard(f"3.7 - 1.6 * exp(-((X - {centre}) / {width})^2) - Y"), method)
    assert result.status != "ok" or result.pf == pytest.approx(exact, rel=0.3)


def test_a_model_is_searched_once_unless_asked():
    assert len(relflow.solve(hidden(TWO_POINTS), "form").details["design_points"]) == 1


def test_start_picks_the_design_point():
    result = relflow.solve(hidden(TWO_POINTS), "form", start={"X": 3})
    assert result.beta == pytest.approx(3.094258, abs=1e-5)


def test_a_nearer_mode_on_another_scale_is_found():
    assert relflow.solve(standard("min(4 - X, 1e6 * (2 - Y))"), "form").beta == pytest.approx(2)


@pytest.mark.parametrize("build", [standard, hidden])
@pytest.mark.parametrize(
    "limit_state",
    [
        "3 - Y + 2*X^2",  # a narrow region
        "3 - Y - 0.16*X^2",  # the surface hugs the circle of radius β
        "3 - abs(X + 0.1)",  # both tails
        "(X - 3)^2 - 0.01",  # a thin band
        "max(2 - X, 3 - Y)",  # a corner
        "3 - Y + 0*sqrt(1 + Y)",  # undefined on the safe side
    ],
)
def test_a_misleading_plane_is_doubtful(build, limit_state):
    assert relflow.solve(build(limit_state), "form").status == "doubtful"


def test_two_modes_that_nearly_coincide_are_not_counted_twice():
    result = relflow.solve(standard({"a": "3 - X", "b": "3 - 0.8*X - 0.6*Y"}), "form")
    # 2Φ(−3) − Φ₂(−3, −3; 0.8)
    assert result.details["pf_all_points"] == pytest.approx(2.3277e-3, rel=0.01)


@pytest.mark.parametrize("build", [standard, hidden])
@pytest.mark.parametrize("edge", ["X", "0.6*X + 0.8*Y", "0.28*X - 0.96*Y"])
def test_a_jump_gives_the_right_beta_or_is_flagged(build, edge):
    result = relflow.solve(build(f"where({edge} > 2, -1, 5 - X)"), "form")
    assert result.status != "ok" or result.beta == pytest.approx(2, abs=0.02)
