"""The first screen: which number is the answer, and that nothing but a plain pass looks like one."""

import math

import numpy as np
import pytest

import relflow
from relflow._report.answer import answer_of
from reports import TIE, box, headline, made_up, page_of, words

SAMPLED = made_up("sampled", 1e-3, (0.9e-3, 1.1e-3))


def report_of(study, folder):
    relflow.run(study, out=folder, jobs=1, debug=True)
    return (folder / "report.html").read_text(encoding="utf-8")


def test_a_study_opens_with_its_exact_answer(tmp_path):
    report = report_of(TIE | {"target_beta": 2.5}, tmp_path)
    assert headline(report) == "The probability of failure is 1.35 × 10⁻³, or about 1 in 740."
    assert "Reliability index β 3.000" in words(report)
    assert box(report, "target")[0] == "good"
    assert "cannot measure its error" in box(report, "trust")[1]
    # R = 100 − 3 · 0.8 · 8, and α² = 0.64.
    assert "R kN 80.8 100 0.808 −0.800" in words(report)
    assert "R 64.0 % S 36.0 %" in words(report)


@pytest.mark.parametrize(
    ("results", "target_pf", "tone", "start"),
    [
        ([SAMPLED], 2e-3, "good", "Passes:"),
        ([SAMPLED], 5e-4, "bad", "Fails:"),
        ([SAMPLED], 1.05e-3, "wary", "Undecided"),
        ([SAMPLED], 0.95e-3, "wary", "Undecided"),
        ([made_up("a", 1e-6, status="doubtful")], 1e-3, "wary", "Undecided"),
        ([made_up("a", 0.0, (0, 3e-5), "doubtful")], 1e-3, "wary", "Undecided"),
        ([made_up("a", status="failed")], 1e-3, "wary", "Undecided"),
        ([made_up("form", 0.9e-3)], 1e-3, "wary", "Passes narrowly"),
        ([made_up("form", 0.9e-3), made_up("sorm", 1.1e-3)], 1e-3, "bad", "Fails:"),
        ([SAMPLED, made_up("form", 4e-3)], 2e-3, "wary", "Undecided"),
        ([SAMPLED, made_up("form", 4e-3)], 1e-2, "wary", "Meets the target"),
        ([SAMPLED, made_up("form", 4e-3, status="doubtful")], 2e-3, "good", "Passes:"),
        ([SAMPLED, made_up("other", 1.3e-3, (1.15e-3, 1.5e-3))], 1.12e-3, "wary", "Undecided"),
        # Few samples, but the failures among them are real.
        ([made_up("form", 1e-6), made_up("few", 3e-4, (6e-5, 9e-4), "doubtful")], 1e-5, "wary", "Undecided"),
    ],
)
def test_only_a_plain_pass_is_green(results, target_pf, tone, start):
    shown, text = box(page_of(*results, target_pf=target_pf), "target")
    assert (shown, text[: len(start)]) == (tone, start)


def test_an_interrupted_run_does_not_pass():
    report = page_of(SAMPLED, target_pf=0.1, complete=False)
    assert "The run was interrupted" in words(report)
    assert box(report, "target")[0] == "wary"


@pytest.mark.parametrize(
    ("results", "tone", "reason"),
    [
        ([SAMPLED, made_up("form", 1.2e-3)], "good", "“form” agrees with it to within 20 %"),
        ([SAMPLED, made_up("form", 2e-4)], "wary", "“form” gives pf = 2.00 × 10⁻⁴ (0.2 times this one)"),
        ([SAMPLED, made_up("form", 0.25)], "wary", "(250 times this one)"),
        ([made_up("form", 1e-3, status="doubtful")], "wary", "form has a reason."),
        ([made_up("form", status="failed")], "bad", "form has a reason."),
        ([SAMPLED, made_up("form", status="failed")], "good", "No number came from “form”"),
    ],
)
def test_trust_is_given_with_its_reason(results, tone, reason):
    shown, text = box(page_of(*results), "trust")
    assert shown == tone
    assert reason in text


def test_the_answer_is_the_best_measured_result_in_any_order():
    others = [
        made_up("form", 1.2e-3),
        made_up("loose", 1e-3, (5e-4, 2e-3)),
        made_up("odd", 1e-3, (1e-3, 1e-3), "doubtful"),
    ]
    for place in range(4):
        assert answer_of([*others[:place], SAMPLED, *others[place:]], {}, None).lead is SAMPLED


def test_honest_estimates_are_seldom_said_to_disagree():
    rng = np.random.default_rng(0)

    def estimate(step, pf, cov):
        found = pf * math.exp(cov * rng.standard_normal())
        return made_up(step, found, (found * math.exp(-1.96 * cov), found * math.exp(1.96 * cov)))

    def disputed(ratio):
        pairs = ([estimate("a", 1e-3, 0.03), estimate("b", ratio * 1e-3, 0.1)] for _ in range(1000))
        return np.mean([bool(answer_of(pair, {}, None).disputes) for pair in pairs])

    assert disputed(1) < 0.006  # 0.001 in theory
    assert disputed(2) > 0.99  # 6.6 standard errors apart


def test_no_failure_seen_is_a_bound_and_never_zero():
    assert "is below 3.00 × 10⁻⁵" in headline(page_of(made_up("a", 0.0, (0, 3e-5), "doubtful")))


def test_a_beta_that_misses_the_target_is_not_rounded_onto_it():
    report = page_of(relflow.Result(step="form", beta=3.79996), target_beta=3.8)
    assert "Reliability index β 3.79996" in words(report)


def test_steps_before_a_design_do_not_dispute_it(tmp_path):
    steps = ["form", {"method": "design", "solve_for": "R.mean", "target_beta": 4}, "form"]
    report = report_of(TIE | {"steps": steps, "target_beta": 3.5}, tmp_path)
    assert headline(report).startswith("A β of 4 needs R.mean = 110 kN. With that, the probability of failure is 3.17")
    assert box(report, "trust")[0] == "good"
    assert "not for the inputs as written" in box(report, "target")[1]


def test_a_failed_design_leaves_no_answer():
    steps = [{"name": "form", "options": {}}, {"name": "design", "options": {}, "changes_problem": True}]
    report = page_of(made_up("form", 1e-3), made_up("design", status="failed"), steps=steps)
    assert box(report, "trust")[0] == "bad"


def test_the_answer_includes_uncertain_parameters():
    spread = made_up("predictive", 3e-3, details={"point_estimate": {"pf": 1e-3}})
    report = page_of(SAMPLED, spread, target_pf=2e-3)
    assert "3.00 × 10⁻³" in headline(report)
    assert (box(report, "target")[0], box(report, "trust")[0]) == ("bad", "good")


def test_a_pf_at_the_means_cannot_pass_when_the_predictive_step_failed(tmp_path):
    # β is 4 with k at its mean, but 4 / √5 = 1.79 with its spread.
    study = {
        "variables": {"X": {"dist": "normal", "mean": 0, "std": 1}},
        "parameters": {"k": {"dist": "normal", "mean": 4, "std": 2}},
        "limit_state": "k - X",
        "target_beta": 3,
        "steps": ["form", {"method": "predictive", "max_calls": 1}],
    }
    report = report_of(study, tmp_path)
    assert (box(report, "target")[0], box(report, "trust")[0]) == ("wary", "wary")
    assert "holds the uncertain parameters at their means" in box(report, "target")[1]


def test_of_steps_with_their_own_inputs_the_worst_governs():
    steps = [{"name": name, "needs_limit_state": False, "options": {"threshold": name}} for name in ("sampled", "low")]
    report = page_of(SAMPLED, made_up("low", 0.05), steps=steps, target_pf=0.01)
    assert "0.0500" in headline(report)
    assert (box(report, "target")[0], box(report, "trust")[0]) == ("bad", "good")
