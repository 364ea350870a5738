import math

import pytest

import relflow
from textbook import SPECS, gumbel, lognormal, normal, problem

POWER = {"limit_state": "X1^t1 - t2 * X2", "parameters": {"t1": 2, "t2": 2}}
FATIGUE = relflow.Problem(
    {"N": lognormal(20, 4), "S": gumbel(0.2, 0.06), "gamma": normal(0, 5.72)},
    "N - t1 * log(S) - t2 + gamma",
    parameters={"t1": normal(18.5, 2.68), "t2": normal(48.4, 5.01)},
    correlation=[["t1", "t2", 0.97]],
)


def assert_digits(found, shown):
    for key, text in shown.items():
        assert f"{found[key]:.{len(text.partition('.')[2])}f}" == text, key


def test_published_values_in_own_parameters():
    slopes = dict(relflow.solve(problem("E", **POWER), "sensitivity").details["d_beta"])
    slopes["rate"] = -slopes["X2.scale"] * (5 * math.sqrt(6) / math.pi) ** 2
    shown = {"X1.mu_log": "5.836", "X1.sigma_log": "-12.426", "X2.loc": "-0.1411", "rate": "1.6148"}
    assert_digits(slopes, shown | {"t1": "5.4313", "t2": "-1.459"})


def test_published_betas():
    assert relflow.solve(problem("E", **POWER).with_values({"t1": 2.1}), "sensitivity").beta == pytest.approx(
        3.20334, abs=5e-6
    )
    assert relflow.solve(FATIGUE, "sensitivity").beta == pytest.approx(0.22150, abs=5e-6)


def test_published_values_in_moments():
    shown = {"N.mean": "0.1173", "N.std": "-0.0318", "S.mean": "-10.795", "S.std": "0.4325"}
    shown |= {"gamma.mean": "0.1153", "gamma.std": "-0.0168", "t1": "0.1870", "t2": "-0.1153"}
    assert_digits(relflow.solve(FATIGUE, "sensitivity").details["d_beta"], shown)


@pytest.mark.parametrize(
    ("spec", "values"),
    [
        (SPECS["E"], {"X1.std": 2, "X2.mean": 20}),
        (SPECS["E"] | {"correlation": [["X1", "X2", "rho"]], "parameters": {"rho": 0.5}}, {"rho": 0.5}),
        (
            {
                "variables": {
                    "R": {"dist": "lognormal", "mean": "2 * k", "cov": 0.12},
                    "S": gumbel(50, 7.5) | {"maximum_of": 5, "truncate": [0, 120]},
                    "U": {"dist": "uniform", "lower": 0, "upper": 4},
                },
                "parameters": {"k": 50, "half": "k / 2"},
                "limit_state": "R - S - U + half / 5",
            },
            {"k": 50, "R.mean": 100, "R.cov": 0.12, "S.mean": 50, "S.std": 7.5, "U.upper": 4, "U.lower": 0}
            | {"R.loc": 0},
        ),
        (
            {
                "variables": {"R": lognormal(100, 12), "S": normal("a * R", 9)},
                "parameters": {"a": 0.6},
                "limit_state": "R - S",
            },
            {"a": 0.6, "R.mean": 100, "R.std": 12, "S.std": 9},
        ),
        (SPECS["A"] | {"copula": {"type": "frank", "theta": -3, "variables": ["R", "S"]}}, {"R.std": 12, "S.mean": 50}),
        (
            {
                "variables": SPECS["A"]["variables"],
                "limit_state": {"a": "1e6 * (R - k * S)", "b": "1e-6 * (150 - S)"},
                "parameters": {"k": 1},
            },
            {"k": 1},
        ),
    ],
)
def test_agreement_with_running_form_again(spec, values):
    base = relflow.Problem(**spec)
    details = relflow.solve(base, "sensitivity", hold="stated").details
    for key, value in values.items():
        step = 1e-3 * (value or 1)
        ahead, behind = (relflow.solve(base.with_values({key: value + move}), "form") for move in (step, -step))
        assert details["d_beta"][key] == pytest.approx((ahead.beta - behind.beta) / 2 / step, rel=2e-3), key
        assert details["d_pf"][key] == pytest.approx((ahead.pf - behind.pf) / 2 / step, rel=2e-3), key


def test_only_model_parameters_cost_calls_even_with_rounded_outputs(tmp_path):
    def model(X1, X2, t1, t2):
        return {"strength": float(f"{X1**t1:.5g}"), "load": float(f"{t2 * X2:.5g}")}

    study = SPECS["E"] | POWER | {"limit_state": "strength - load", "model": {"type": "python", "function": model}}
    steps = ["form", {"method": "sensitivity", "of": ["X1", "X2"], "name": "free"}, "sensitivity"]
    _, free, full = relflow.run(study | {"steps": steps}, out=tmp_path, jobs=1).results
    assert (free.calls, full.calls) == (0, 6)
    assert [full.details["d_beta"][key] for key in ("t1", "t2")] == pytest.approx([5.4313, -1.459], rel=0.01)


def test_the_doubts_of_form_carry_over():
    two = relflow.Problem({"X": normal(), "Y": normal()}, "5 - Y - 0.5 * (X - 0.1)^2")
    assert relflow.solve(two, "sensitivity").status == relflow.solve(two, "partial_factors").status == "doubtful"


@pytest.mark.parametrize("system", ["series", "parallel"])
@pytest.mark.parametrize(
    "before", ["system_form", {"method": "design", "solve_for": "P", "target_beta": 3, "using": "system_form"}]
)
def test_one_mode_does_not_speak_for_a_system(system, before, tmp_path):
    study = {"variables": {"X": normal(), "Y": normal()}, "parameters": {"P": 2}, "system": system}
    study |= {"limit_state": {"a": "P - X", "b": "P + 0.2 - Y"}, "steps": [before, "sensitivity", "partial_factors"]}
    assert [step.status for step in relflow.run(study, out=tmp_path).results] == ["ok", "doubtful", "doubtful"]


def test_a_misspelt_name():
    with pytest.raises(relflow.InputError, match="Did you mean 'X1'"):
        relflow.solve(problem("E"), "sensitivity", of=["X11"])


@pytest.mark.parametrize("unit", [1, 1e10, 1e20])
def test_a_parameter_at_zero_beside_large_quantities(unit):
    variables = {"R": normal(f"{20 * unit} + m", 3 * unit), "S": normal(10 * unit, 4 * unit)}
    held = relflow.Problem(variables, "R - S - P + c^3", parameters={"P": 0, "m": 0, "c": 0})
    slopes = relflow.solve(held, "sensitivity").details["d_beta"]
    assert [slopes[name] * unit for name in "Pm"] == pytest.approx([-0.2, 0.2], rel=1e-4)
    if unit == 1:
        assert slopes["c"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9, 1e12])
def test_the_parameters_of_a_generalized_lambda_in_any_unit(unit):
    shape = {"dist": "generalized_lambda", "lambda1": 0, "lambda2": 1 / unit, "lambda3": 1, "lambda4": 1}
    # X is uniform on λ1 ± 1/λ2, so pf = (1 − (0.8·unit + λ1)·λ2)/2.
    slopes = relflow.solve(relflow.Problem({"X": shape}, f"X + {0.8 * unit}"), "sensitivity").details["d_pf"]
    assert (slopes["X.lambda1"] * unit, slopes["X.lambda2"] / unit) == pytest.approx((-0.5, -0.4), rel=1e-4)
