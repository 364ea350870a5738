import pickle

import pytest

import relflow
import textbook
from relflow import InputError, Problem
from textbook import normal, standard


@pytest.mark.parametrize(
    ("keys", "path", "message"),
    [
        ({"limit_state": "R - Sx"}, ("limit_state",), "unknown name 'Sx'. Did you mean 'S'"),
        ({"limit_state": "r - S"}, ("limit_state",), "Did you mean 'R'"),
        ({"limit_state": "R - S <= 0"}, ("limit_state",), "not a comparison"),
        ({"limit_state": {"a": "R", "b": "S +"}}, ("limit_state", "b"), "expression ends"),
        ({"limit_state": ["R"]}, ("limit_state",), "expected an expression"),
        ({"define": {"a": "b + 1", "b": "a"}}, ("define", "a"), "depend on each other"),
        ({"define": {"a": "q"}}, ("define", "a"), "unknown name 'q'"),
        ({"define": {"R": "1"}}, ("define", "R"), "already a variable"),
        ({"parameters": {"R": 1}}, ("variables", "R"), "already a variable"),
        ({"parameters": {"my load": 1}}, ("parameters", "my load"), "cannot be a name"),
        ({"variables": [1]}, ("variables",), "expected a mapping"),
        ({"model": {"type": "pyton"}}, ("model", "type"), "Did you mean 'python'"),
    ],
)
def test_bad_problem(keys, path, message):
    with pytest.raises(InputError, match=message) as caught:
        textbook.problem("A", **keys)
    assert caught.value.path == path


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"method": "from"}, "Did you mean 'form'"),
        ({"method": "form", "max_call": 3}, "Did you mean 'max_calls'"),
        ({"method": "form", "samples": 3}, "unknown key 'samples'"),
        ({"method": "form", "max_calls": 0}, "max_calls: this should be greater"),
        ({"method": "monte_carlo", "samples": True}, "true is not a valid value"),
        ({"method": "monte_carlo", "target_cov": float("nan")}, "target_cov"),
        ({"method": "form", "transform": "natav"}, "Did you mean 'nataf'"),
        ({"method": "form", "start": {"Q": 1}}, "not a random variable"),
        ({"method": "form", "start": {"r": 1}}, "Did you mean 'R'"),
        ({"method": "form", "seed": -1}, "whole number"),
    ],
)
def test_bad_step(step, message):
    with pytest.raises(InputError, match=message):
        relflow.solve(textbook.problem("A"), **step)


def test_definitions_come_in_any_order():
    problem = standard("margin", define={"margin": "reach - X", "reach": "2 * k"}, parameters={"k": 1.5})
    assert relflow.solve(problem, "form").beta == pytest.approx(3)


def test_changed_values_give_a_new_problem():
    variables = {"X": normal(0, 1)}
    problem = Problem(variables, "k - X", parameters={"k": 3})
    variables["X"]["mean"] = 100
    assert relflow.solve(problem.with_values({"k": 5, "X.std": 2}), "form").beta == pytest.approx(2.5)
    assert relflow.solve(problem.replace(limit_state="k + X"), "form").beta == pytest.approx(3)


def test_an_uncertain_parameter_is_held_at_its_mean_and_says_so():
    result = relflow.solve(standard("k - X", parameters={"k": normal(3, 1)}), "form")
    assert (result.beta, result.status) == (pytest.approx(3), "ok")
    assert "(k) are held at their means" in result.warnings[0]


def test_a_limit_state_without_randomness_fails_with_a_reason():
    assert "no random variable" in relflow.solve(standard("1 + 2"), "form").warnings[0]


def test_a_problem_survives_pickling():
    copy = pickle.loads(pickle.dumps(textbook.problem("E")))
    assert relflow.solve(copy, "form").beta == pytest.approx(textbook.FORM_BETA["E"], abs=1e-5)


@pytest.mark.parametrize("name", ["two\nlines", "a b " * 1000])
def test_a_wild_key_leaves_the_message_short_and_on_one_line(name):
    with pytest.raises(relflow.InputError, match="cannot be a name") as refusal:
        relflow.Problem({name: normal()}, "1")
    assert refusal.value.path == ("variables", name)
    assert str(refusal.value).isprintable()
    assert len(str(refusal.value)) < 300
