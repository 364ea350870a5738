"""Data that cannot answer the question, and steps that are written wrongly."""

import numpy as np
import pytest

import relflow
from calibration import FLAT_LINE, LINE, line_data, update
from textbook import lognormal, normal

DATA = line_data()
X = np.linspace(0, 10, 30)
THRESHOLD = {"failed": "f", "prediction": "t - x", "sigma": "s"}


@pytest.mark.parametrize("prediction", ["a + c + b * x", "a + (1 + c) * (1 + b) * x"])
def test_confounded_flat_parameters_give_no_posterior(prediction):
    result = update(DATA, **FLAT_LINE | {"prediction": prediction, "flat": [*"abcs"]})
    assert result.status == "failed"
    assert "cannot identify" in result.warnings[0]
    assert "c" in result.warnings[0].split(":")[0].split("identify")[1]


def test_confounded_parameters_with_priors_are_doubtful():
    problem = relflow.Problem(parameters={"a": normal(1, 1), "c": normal(2, 1)})
    result = update(DATA, problem, **LINE | {"prediction": "a + c + 2 * x"}, sigma=0.5)
    assert result.status == "doubtful"
    assert "cannot identify a, c" in result.warnings[0]
    assert result.details["maximum_likelihood"] is None


def test_the_scale_of_a_criterion_cannot_be_learnt_from_records():
    failed = X + 2 * (-1) ** np.arange(30) > 5
    problem = relflow.Problem(parameters={"t": 4, "k": 1})
    result = update({"x": X, "f": failed}, problem, **THRESHOLD | {"prediction": "t - k * x"}, flat=["t", "k", "s"])
    assert result.status == "failed"
    assert "cannot identify t, k, s" in result.warnings[0]


@pytest.mark.parametrize(
    "records",
    [{"x": X, "f": X > 5}, {"x": [1, 2, 3, 3, 4, 5], "f": [0, 0, 0, 1, 1, 1]}, {"x": X, "f": X > 99}],
    ids=["complete", "with a tie", "none failed"],
)
def test_separated_records_give_no_posterior_under_flat_priors(records):
    result = update(records, **THRESHOLD, flat=["t", "s"])
    assert result.status == "failed"
    assert "separate perfectly" in result.warnings[0]


def test_separated_records_are_doubtful_under_priors():
    problem = relflow.Problem(parameters={"t": normal(4, 2), "s": lognormal(1, 0.5)})
    result = update({"x": X, "f": X > 5}, problem, **THRESHOLD)
    assert result.status == "doubtful"
    assert "separate perfectly" in result.warnings[0]


def test_a_known_sigma_makes_separated_records_harmless():
    result = update({"x": X, "f": X > 5}, **THRESHOLD | {"sigma": 1}, flat="t")
    assert result.status == "ok"
    assert result.details["maximum_likelihood"]["t"] == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize(
    ("data", "words"), [(line_data(4), "too few"), (line_data(2), "identify"), (line_data(noise=0), "exactly")]
)
def test_a_scatter_that_cannot_be_measured(data, words):
    result = update(data, **FLAT_LINE)
    assert result.status == "failed"
    assert words in result.warnings[0]


def test_a_second_peak_is_named():
    problem = relflow.Problem(parameters={"b": normal(0, 2)})
    result = update(DATA, problem, **LINE | {"prediction": "3 + b^2 * x"}, sigma=0.5)
    assert result.status != "ok"
    assert "peak" in " ".join(result.warnings)


def test_a_chain_that_mixes_slowly_is_not_ok():
    problem = relflow.Problem(parameters={"b": normal(1, 1), "c": normal(2, 1)})
    result = update(DATA, problem, **LINE | {"prediction": "3 + b * c * x"}, sigma=0.5, samples=2000)
    assert "converge" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("parameters", "changes", "words"),
    [
        ({"b": normal(2, 1)}, {"sigma": 0.12}, "standard deviations from the fitted|scatter"),
        ({"b": normal(1.8, 0.01)}, {"sigma": 0.5}, "from its prior"),
    ],
)
def test_observations_that_contradict_the_study(parameters, changes, words):
    result = update(DATA, relflow.Problem(parameters=parameters | {"a": 3}), **LINE | changes)
    assert result.status == "doubtful"
    assert any(word in " ".join(result.warnings) for word in words.split("|"))


def test_an_impossible_measurement_is_named():
    problem = relflow.Problem({"R": lognormal("m", 5)}, parameters={"m": normal(30, 3)})
    result = update({"R": [28, 31, -4]}, problem, variable="R")
    assert result.status == "failed"
    assert "Observation 3" in result.warnings[0]


def test_with_no_uncertain_parameter_there_is_nothing_to_update():
    result = update(DATA, relflow.Problem(parameters={"a": 1, "b": 2}), **LINE, sigma=1)
    assert "nothing to update" in result.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"observed": "z"}, "no column 'z'"),
        ({"observed": None}, "say what the table holds"),
        ({"failed": "y"}, "a step for each"),
        ({"observed": None, "failed": "y"}, "expected 1 or 0"),
        ({"prediction": "a + b * xx"}, "unknown name 'xx'"),
        ({"prediction": "a + b * y"}, "cannot also be used"),
        ({"prediction": None}, "no limit_state"),
        ({"prediction": "a +"}, "prediction"),
        ({"observed": "ln(y - 10)"}, "row 1"),
        ({"sigma": -1}, "negative"),
        ({"sigma": 0, "flat": ["a", "b"]}, "scatter"),
        ({"measurement_error": "x - 5"}, "negative"),
        ({"observations": {"x": [1, 2], "y": [1]}}, "differ in length"),
        ({"observations": {"x": [], "y": []}}, "0 observations"),
        ({"observations": {"x": [1, 2], "y": [1, float("nan")]}}, "expected a number"),
        ({"observations": {"x": [1, "two"], "y": [1, 2]}}, "expected a number"),
        ({"observations": "missing.csv"}, "missing.csv"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(changes, words):
    with pytest.raises(relflow.InputError, match=words):
        update(**{"observations": DATA} | FLAT_LINE | changes)


def test_a_bad_cell_is_placed(tmp_path):
    (tmp_path / "sites.csv").write_text("x;broke\n1,5;no\n2,5;perhaps\n")
    with pytest.raises(relflow.InputError, match=r"sites\.csv.*3.*perhaps"):
        update(tmp_path / "sites.csv", **THRESHOLD | {"failed": "broke"}, flat=["t", "s"])


def test_a_column_is_not_taken_for_a_name_that_differs_in_case(tmp_path):
    (tmp_path / "t.csv").write_text("D (mm),y\n1,12.0\n2,22.0\n")
    problem = relflow.Problem(parameters={"d": 10, "D": 1})
    result = update(tmp_path / "t.csv", problem, observed="y", prediction="a + d * D", sigma=1, flat="a", samples=2000)
    assert result.details["maximum_likelihood"]["a"] == pytest.approx(2)


def test_later_steps_do_not_run_on_the_prior_after_a_failed_update(tmp_path):
    step = {"method": "bayes_update", "observations": {"x": list(X), "f": list(X > 5)}, "flat": ["t", "s"], **THRESHOLD}
    step["observations"] = {name: np.array(cells).tolist() for name, cells in step["observations"].items()}
    study = {"variables": {"x": normal()}, "parameters": {"t": 4}, "limit_state": "t - x", "steps": [step, "form"]}
    assert [result.status for result in relflow.run(study, out=tmp_path).results] == ["failed", "failed"]


def test_the_seed_alone_fixes_the_result():
    np.random.seed(1)  # noqa: NPY002
    first = update(DATA, **FLAT_LINE, samples=2000)
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002
    assert update(DATA, **FLAT_LINE, samples=2000).details == first.details
    assert update(DATA, **FLAT_LINE, samples=2000, seed=1).details != first.details


def test_a_misnamed_column_is_pointed_out():
    problem = relflow.Problem(parameters={"k": 1, "depth": 2})
    step = {"observed": "y", "prediction": "k * depth", "sigma": 0.5, "flat": ["k"]}
    result = relflow.solve(problem, "bayes_update", observations={"y": [2.1, 2.9], "depth_mm": [2, 3]}, **step)
    assert "not used: depth_mm" in result.warnings[0] and "every row: depth." in result.warnings[0]


def test_a_measured_variable_in_small_units_is_identified():
    unit, measured = 1e-13, np.array([9.1, 8.4, 9.9, 8.8, 9.5])
    problem = relflow.Problem(variables={"D": normal("m", unit)}, parameters={"m": normal(10 * unit, 2 * unit)})
    result = update({"D": measured * unit}, problem, variable="D")
    assert result.status == "ok"
    assert result.details["maximum_likelihood"]["m"] / unit == pytest.approx(measured.mean(), rel=1e-4)


@pytest.mark.parametrize(
    ("prediction", "sigma"),
    [("a + e - abs(f)", 0), ("a + e + f * h", 0), ("a + e", "0.3 * exp(e)"), ("a + where(e < 2, e, 4 - e)", 0)],
    ids=["no slope at the median", "a product", "in sigma", "not monotone"],
)
def test_an_unrecorded_variable_that_one_tangent_misses_is_doubtful(prediction, sigma):
    problem = relflow.Problem(dict.fromkeys("efh", normal()), parameters={"a": normal(5, 0.2)})
    result = update({"y": [4.2, 5.1, 5.6]}, problem, observed="y", prediction=prediction, sigma=sigma, samples=2000)
    assert result.status == "doubtful"
    assert "first order only" in " ".join(result.warnings)
