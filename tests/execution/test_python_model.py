"""The Python model: what it is given, what it may return, and how its faults are told."""

import collections
import dataclasses
import functools
import math
import sys
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest

import relflow
from relflow import InputError, ModelError
from running import STANDARD, evaluate, function_model, problem_of, write

Pair = collections.namedtuple("Pair", "tip other")
Record = dataclasses.make_dataclass("Record", ["tip"])


def live(function, limit_state=None, **options):
    return problem_of(".", {"type": "python", "function": function, **options}, limit_state)


def test_a_function_is_given_what_its_signature_names():
    given = []

    def some(X, L, scale=2.0):
        given.append({"X": X, "L": L, "scale": scale})
        return X

    def every(**inputs):
        given.append(inputs)
        return 1.0

    variables, parameters = {"X": STANDARD, "Y": STANDARD}, {"L": 3, "M": 4}
    evaluate(relflow.Problem(variables, some, parameters=parameters), [1])
    evaluate(relflow.Problem(variables, every, parameters=parameters), [[1, 2]])
    assert given == [{"X": 1, "L": 3, "scale": 2}, {"X": 1, "Y": 2, "L": 3, "M": 4}]


def test_a_name_that_python_normalises_still_arrives():
    assert evaluate(relflow.Problem({"\N{MICRO SIGN}": STANDARD}, lambda μ: 2 * μ), [4])[0] == [8]


@pytest.mark.parametrize("answer", [3, 3.0, np.float32(3), np.array([3.0]), Decimal(3), 3 + 0j], ids=repr)
def test_one_number_is_g_or_else_the_response(answer):
    assert evaluate(live(lambda X: answer), [0])[0] == [3]
    assert evaluate(live(lambda X: answer, "5 - response"), [0])[0] == [2]


@pytest.mark.parametrize("answer", [{"tip": 3, "other": 1.0}, Pair(3, 1), Record(3)], ids=repr)
def test_named_outputs(answer):
    assert evaluate(live(lambda X: answer, "5 - tip"), [0])[0] == [2]


@pytest.mark.parametrize("answer", [math.nan, (-1) ** 0.5, np.ma.masked], ids=repr)
def test_an_answer_without_a_value_is_unknown(answer):
    assert math.isnan(evaluate(live(lambda X: answer), [0])[0][0])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda X: None, "Return numbers only"),
        (lambda X: "3", "Return numbers only"),
        (lambda X: (1, 2), "holds 2 values"),
        (lambda X: X > 0, "not true or false"),
        (lambda X: {"tip": X}, "add a limit_state that uses the outputs: tip"),
        (lambda X: undefined, "NameError"),  # noqa: F821
        (lambda x: x, "Did you mean 'X'"),
        (lambda X, /: X, "keyword arguments"),
        (lambda: 1, "takes none of the variables"),
    ],
)
def test_a_mistake_is_named(function, message):
    with pytest.raises((InputError, ModelError), match=message):
        evaluate(live(function), [0])


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ("def g(X): return X", "model.py:gg", "Did you mean 'g'"),
        ("def g(X): return X", "model.py", "write it as"),
        ("def g(X): return X", "absent.py:g", "cannot read"),
        ("g = 3", "model.py:g", "is not a function"),
        ("def g(X) return X", "model.py:g", "line 1"),
        ("\nimport no_such_package\ndef g(X): return X", "model.py:g", "line 2 failed to load"),
        ("raise SystemExit(1)\ndef g(X): return X", "model.py:g", "failed to load"),
        ("", "no_such_package.module:g", "No module named"),
    ],
)
def test_a_function_that_cannot_be_loaded_is_bad_input(tmp_path, source, name, message):
    with pytest.raises(InputError, match=message):
        evaluate(problem_of(tmp_path, function_model(tmp_path, source) | {"function": name}), [0])


def test_a_function_in_a_package_beside_the_study(tmp_path):
    write(tmp_path / "bridge/__init__.py", "")
    write(tmp_path / "bridge/loads.py", "WIND = 2")
    write(tmp_path / "bridge/deck.py", "from .loads import WIND\ndef g(X): return X - WIND")
    assert evaluate(problem_of(tmp_path, {"type": "python", "function": "bridge.deck:g"}), [5])[0] == [3]


def test_a_model_type_that_is_not_named_in_text_is_a_fault_of_its_plugin():
    plugin = SimpleNamespace(relflow_models=relflow.hookimpl(lambda: {1: "models:PLUGIN"}))
    with pytest.raises(InputError, match="must return a mapping from names"):
        relflow.Problem({"X": STANDARD}, model={"type": "1"}, plugins=[plugin])


def test_checking_a_study_runs_none_of_its_code(tmp_path):
    model = function_model(tmp_path, "raise RuntimeError\ndef g(X, Y): return X")
    with pytest.raises(InputError, match="needs 'Y'"):
        problem_of(tmp_path, model).model.check(["X"])


@pytest.mark.parametrize("fault", ["1 / 0", "sys.exit(2)"])
def test_a_failed_run_fails_the_step_with_its_inputs_and_its_line(tmp_path, fault):
    problem = problem_of(tmp_path, function_model(tmp_path, f"import sys\ndef g(X):\n    return {fault}"))
    result = relflow.solve(problem, "form", jobs=1)
    assert (result.status, result.pf, result.calls) == ("failed", None, 1)
    assert "X = 0.0" in result.warnings[0]
    assert "model.py, line 3, in g" in result.warnings[0]


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("points", [[1, math.nan, 3], [math.nan]])
def test_a_row_with_nan_is_unknown_and_is_not_run(vectorized, points):
    seen = []

    def g(X):
        seen.extend(np.atleast_1d(X))
        return np.ones_like(X)

    values, tally = evaluate(live(g, vectorized=vectorized), points)
    assert np.isnan(values).tolist() == np.isnan(points).tolist()
    assert seen == [x for x in points if not math.isnan(x)]
    assert (tally.calls, tally.undefined) == (len(seen), 1)


def test_a_point_asked_for_twice_is_run_and_counted_once():
    seen = []
    values, tally = evaluate(live(lambda X: seen.append(X) or X), [1, 2, 1])
    assert (values, seen, tally.calls) == ([1, 2, 1], [1, 2], 2)


def test_scalar_and_vectorized_functions_give_what_the_expression_gives():
    problems = [problem_of(".", None, "1 - X"), live(lambda X: 1 - X), live(lambda X: 1 - X, vectorized=True)]
    assert len({relflow.solve(problem, "monte_carlo", samples=20_000).pf for problem in problems}) == 1


def test_a_vectorized_function_may_work_in_place():
    assert evaluate(live(lambda X: np.negative(X, out=X), "response + X", vectorized=True), [1, 2])[0] == [0, 0]


@pytest.mark.parametrize("function", [lambda X: X.max(), lambda X: X[1:], lambda X: X - X[:, None]])
def test_a_vectorized_function_must_give_a_value_for_each_point(function):
    with pytest.raises(ModelError, match="one value for each point"):
        evaluate(live(function, vectorized=True, on_failure="fail"), [1, 2, 3])


@pytest.mark.parametrize("store", [False, True])
def test_only_the_points_to_blame_fail_in_a_vectorized_function(store):
    def g(X):
        if (X == 5).any():
            raise ValueError("singular")
        return X

    values, _ = evaluate(live(g, vectorized=True, on_failure="fail", store=store), range(9))
    assert values == [0, 1, 2, 3, 4, -math.inf, 6, 7, 8]
    with pytest.raises(ModelError, match="singular"):
        evaluate(live(g, vectorized=True, store=store), range(9))


def test_several_functions_make_a_system():
    limit_states = {"a": lambda X: 3 - X, "b": functools.partial(lambda Y, top: top - Y, top=2.0), "c": "4 + X"}
    assert relflow.solve(relflow.Problem({"X": STANDARD, "Y": STANDARD}, limit_states), "form").beta == pytest.approx(2)


def test_two_studies_keep_their_own_helpers_of_one_name(tmp_path):
    problems = []
    for shift in (1, 2):
        write(tmp_path / str(shift) / "sections.py", f"SHIFT = {shift}")
        model = function_model(tmp_path / str(shift), "def g(X):\n    import sections\n    return X + sections.SHIFT")
        problems.append(problem_of(tmp_path / str(shift), model))
    assert [evaluate(problem, [0])[0] for problem in problems * 2] == [[1], [2], [1], [2]]
    assert str(tmp_path / "1") not in sys.path
