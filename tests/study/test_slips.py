"""Mistakes that engineers make, and that would otherwise give a number or a puzzling message."""

import pytest

import relflow
from textbook import normal


@pytest.mark.parametrize(
    ("more", "changes", "cure"),
    [
        ("target_beta: 1e-4\n", {}, "The β that matches it is 3.72"),
        ("", {"mean: 10,": "mean: 10 kN,"}, "unit: kN"),
        ("", {"- method: form": "- monte_carlo: {samples: 10}"}, "{method: monte_carlo,"),
        ("", {"method: form": "method: XYZ"}, "system_form"),
    ],
)
def test_refused_with_the_cure(study, more, changes, cure):
    with pytest.raises(relflow.InputError) as refusal:
        relflow.run(study(more, changes))
    assert cure in refusal.value.message


def test_a_percentage_typed_as_a_cov(study, command):
    path = study(changes={"std: 2": "cov: 20"})
    assert "If you meant 20 %, write 0.2." in " ".join(command("check", path).stdout.split())
    assert "If you meant 20 %, write 0.2." in relflow.run(path).results[0].warnings[0]


def test_a_limit_state_of_the_wrong_sign(study):
    [result] = relflow.run(study(changes={"R - S - P": "S + P - R"})).results
    assert (result.status, result.beta) == ("ok", pytest.approx(-2))
    assert "sign" in result.warnings[0]


def test_a_default_that_would_hide_a_parameter_of_another_case():
    problem = relflow.Problem({"S": normal()}, lambda S, K=1.0: 3 - K * S, parameters={"k": 1.5})
    with pytest.raises(relflow.InputError, match="default for 'K'"):
        relflow.solve(problem, "form")


def test_a_study_given_to_solve():
    with pytest.raises(relflow.InputError, match=r"relflow\.run"):
        relflow.solve("study.yaml")
