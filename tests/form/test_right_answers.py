import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import relflow
import textbook
from textbook import FORM_BETA, SPECS, black_box, normal, standard

SCIPY_FAMILIES = {
    "normal": stats.norm,
    "lognormal": lambda m, s: stats.lognorm(math.sqrt(math.log1p((s / m) ** 2)), scale=m / math.hypot(1, s / m)),
    "gumbel": lambda m, s: stats.gumbel_r(m - np.euler_gamma * s * 6**0.5 / math.pi, s * 6**0.5 / math.pi),
}


def form(problem, **options):
    return relflow.solve(problem, "form", jobs=1, **options)


@pytest.fixture(params=["expression", "black box"])
def posed(request):
    """Builds a problem in standard normal variables, with its formula in view or hidden."""

    def build(limit_state, names="XY"):
        spec = {"variables": {name: normal() for name in names}, "limit_state": limit_state}
        return relflow.Problem(**spec) if request.param == "expression" else black_box(spec)

    return build


@pytest.mark.parametrize("name", SPECS)
@pytest.mark.parametrize("build", [lambda spec: relflow.Problem(**spec), black_box])
def test_textbook_beta(name, build):
    result = form(build(SPECS[name]))
    assert (result.status, result.warnings, result.interval) == ("ok", (), None)
    assert result.beta == pytest.approx(FORM_BETA[name], abs=6e-6)


def nearest_by_scipy(name):
    """The design point from scipy.stats and Lagrange's conditions, sharing no code with relflow but the formula."""
    spec = SPECS[name]
    marginals = [SCIPY_FAMILIES[v["dist"]](v["mean"], v["std"]) for v in spec["variables"].values()]
    mixing = np.linalg.cholesky([[1, 0.511694], [0.511694, 1]]) if name == "E" else np.eye(len(marginals))

    def physical(u):
        x = [marginal.ppf(stats.norm.cdf(z)) for marginal, z in zip(marginals, mixing @ u, strict=True)]
        return dict(zip(spec["variables"], x, strict=True))

    def g(u):
        return relflow.Expression(spec["limit_state"])(physical(u))

    def lagrange_conditions(unknowns):
        u, multiplier = unknowns[:-1], unknowns[-1]
        gradient = np.array([g(u + move) - g(u - move) for move in 1e-4 * np.eye(len(u))]) / 2e-4
        return [*(u + multiplier * gradient), g(u)]

    return physical(optimize.root(lagrange_conditions, np.zeros(len(marginals) + 1), tol=1e-10).x[:-1])


@pytest.mark.parametrize(
    ("name", "published"),
    [("A", [82.674, 82.674]), ("D", [63.119, 1969.16, 22.705, 62.207]), ("E", [6.4317, 20.6835])],
)
def test_textbook_design_point(name, published):
    found = form(textbook.problem(name)).details["design_point"]
    assert found == pytest.approx(nearest_by_scipy(name), rel=1e-6)
    # The published points come from searches stopped once β had settled, and hold to four digits.
    assert list(found.values()) == pytest.approx(published, rel=2e-4)


@pytest.mark.parametrize(
    ("limit_state", "beta", "pf"), [("X - 1", -1, 0.8413447), ("X", 0, 0.5), ("9 - X", 9, 1.128588e-19)]
)
def test_planes(posed, limit_state, beta, pf):
    result = form(posed(limit_state))
    assert result.status == "ok"
    assert (result.beta, result.pf) == (pytest.approx(beta, abs=1e-8), pytest.approx(pf, rel=1e-6, abs=0))


@pytest.mark.parametrize(
    ("limit_state", "beta"),
    [
        ("3 - X*Y", math.sqrt(6)),
        ("3 + X*Y", math.sqrt(6)),
        ("X*Y - 3", -math.sqrt(6)),
        ("9 - X^2", 3),
        ("8 - X^3", 2),
        ("5 - Y - 0.5*X^2", 3),  # the search first settles on the saddle at (0, 5)
        ("max(2 - X, 3 - Y)", math.sqrt(13)),
        ("exp(10*(3 - X)) - 1", 3),
        ("min(1, 3 - X)", 3),
        ("sqrt(3.2 - X) - sqrt(0.2)", 3),  # the first step lands where g is NaN
        ("log(X + 3) + 2", 3 - math.exp(-2)),
    ],
)
def test_awkward_surfaces(posed, limit_state, beta):
    assert form(posed(limit_state)).beta == pytest.approx(beta, abs=1e-4)


def test_nan_behind_the_surface_is_no_cause_for_doubt(posed):
    assert form(posed("sqrt(3.2 - X) - sqrt(0.2)")).status == "ok"


@pytest.mark.parametrize("name", SPECS)
@pytest.mark.parametrize("scale", ["1e-9", "1e9"])
def test_the_scale_of_g_changes_nothing(name, scale):
    plain = form(textbook.problem(name))
    scaled = form(textbook.problem(name, limit_state=f"{scale} * ({SPECS[name]['limit_state']})"))
    assert (scaled.beta, scaled.calls) == (pytest.approx(plain.beta, abs=1e-9), plain.calls)


@pytest.mark.parametrize("name", SPECS)
def test_order_constants_and_unused_variables_change_nothing(name):
    extras = {"idle": normal(5, 2), "zero": normal(0, 0), "one": {"dist": "constant", "value": 1}}
    variables = extras | dict(reversed(SPECS[name]["variables"].items()))
    padded = form(textbook.problem(name, variables=variables, limit_state=SPECS[name]["limit_state"] + " * one + zero"))
    plain = form(textbook.problem(name))
    assert (padded.beta, padded.calls, padded.details) == (plain.beta, plain.calls, plain.details)


def test_importance_under_correlation_follows_the_variables_not_their_order():
    variables = {"R": normal(10, 1), "S": normal(2, 2)}
    result = form(relflow.Problem(variables, "R - S", correlation=[["R", "S", 0.6]]))
    assert result.beta == pytest.approx(8 / math.sqrt(1 + 4 - 2 * 0.6 * 2))
    assert result.details["importance"] == pytest.approx({"R": 0.2, "S": 0.8})


@given(st.lists(st.floats(0.1, 5), min_size=1, max_size=6), st.floats(-6, 12))
def test_any_plane(slopes, beta):
    length = np.linalg.norm(slopes)
    text = f"{beta * length} - " + " - ".join(
        f"{slope} * {name}" for slope, name in zip(slopes, "abcdef", strict=False)
    )
    result = form(standard(text, "abcdef"))
    assert result.beta == pytest.approx(beta, abs=1e-6)
    assert list(result.details["importance"].values()) == pytest.approx((np.array(slopes) / length) ** 2, abs=1e-6)


@given(st.floats(0, 2 * math.pi), st.floats(1, 5), st.floats(0.5, 20))
def test_any_disc(angle, beta, radius):
    x, y = (beta + radius) * math.cos(angle), (beta + radius) * math.sin(angle)
    spec = {"variables": {"X": normal(), "Y": normal()}, "limit_state": f"(X - {x})^2 + (Y - {y})^2 - {radius}^2"}
    assert form(black_box(spec)).beta == pytest.approx(beta, abs=1e-4)


@pytest.mark.parametrize("digits", [5, 7])
def test_rounded_output(digits):
    def stress(fy, d):
        return {"stress": float(f"{4e5 / (math.pi * d**2):.{digits - 1}e}")}

    result = form(textbook.problem("B", limit_state="fy - stress", model={"type": "python", "function": stress}))
    assert result.status == "ok"
    assert result.beta == pytest.approx(FORM_BETA["B"], rel=1e-3)
    assert result.calls <= 30


def test_noise_that_the_digits_do_not_show():
    def jittery(R, S):
        return R - S + 0.01 * math.sin(1e7 * R + 3e7 * S)

    assert form(textbook.problem("A", limit_state=jittery)).beta == pytest.approx(FORM_BETA["A"], rel=2e-3)


def test_a_thousand_variables():
    names = [f"x{i}" for i in range(1000)]
    assert form(standard(f"3 * sqrt(1000) - ({' + '.join(names)})", names)).beta == pytest.approx(3)


@pytest.mark.parametrize(("system", "beta"), [("series", 2), ("parallel", math.sqrt(13))])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_limit_states_on_different_scales(system, beta, scale):
    model = {"type": "python", "function": lambda X, Y: {"a": scale * (2 - X), "b": 3 - Y}, "vectorized": True}
    assert form(standard({"a": "a", "b": "b"}, system=system, model=model)).beta == pytest.approx(beta, abs=1e-4)
