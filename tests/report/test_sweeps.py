"""The report of a sweep."""

import itertools

import pytest

import relflow
from relflow._study.results import Results
from reports import TIE, box, headline, made_up, page_of, words


def plots_of(results):
    return {plot.title: plot for plot in results.plots}


def grid(**axes):
    cases = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return [made_up("form", 1e-4 * (1 + place % 977), case=case) for place, case in enumerate(cases)]


def test_one_key_gives_the_exact_curve_and_the_governing_case(tmp_path):
    results = relflow.run(TIE | {"sweep": {"S.mean": [80, 60, 70]}, "target_beta": 2.5}, out=tmp_path, jobs=1)
    curve, target = plots_of(results)["β against S.mean"].series
    assert (curve.x, curve.y, target.y) == ((60, 70, 80), pytest.approx((4, 3, 2)), (2.5,))
    assert plots_of(results)["pf against S.mean"].log_y
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert headline(report).startswith("Over 3 cases, β runs from 2.000 to 4.000. The governing case is S.mean = 80.")
    assert box(report, "target") == (
        "bad",
        "Fails: the target β = 2.5 is not met Of 3 cases, it is met in 2, not met in 1.",
    )


def test_two_keys_give_a_curve_for_each_value_of_the_shorter():
    results = relflow.run(TIE | {"sweep": {"R.mean": [100, 110], "S.mean": [60, 70, 80]}}, jobs=1)
    curves = plots_of(results)["β against S.mean, by form"].series
    assert {curve.label: curve.y for curve in curves} == {
        "R.mean = 100": pytest.approx((4, 3, 2)),
        "R.mean = 110": pytest.approx((5, 4, 3)),
    }


def test_a_swept_design_gives_the_required_value():
    step = {"method": "design", "solve_for": "R.mean", "target_beta": 4}
    results = relflow.run(TIE | {"sweep": {"S.mean": [60, 70]}, "steps": [step]}, jobs=1)
    plot = plots_of(results)["Required R.mean against S.mean"]
    assert (plot.y_label, plot.series[0].y) == ("R.mean [kN]", pytest.approx((100, 110), abs=0.01))


def test_named_cases_are_drawn_by_name_even_if_one_comes_twice():
    results = [made_up("form", 0.5, case={"case": name, "L": 1}) for name in ("office", "store", "store")]
    assert plots_of(Results({}, results))["β of each case"].series[0].x == ("1. office", "2. store", "3. store")


def test_a_failed_case_is_a_gap_and_spoils_the_pass():
    results = grid(k=[1, 2, 3, 4])
    results[1] = made_up("form", status="failed", case={"k": 2})
    results[2] = made_up("form", 1e-5, status="doubtful", case={"k": 3})
    curve, doubtful = plots_of(Results({}, results))["β against k"].series
    assert (curve.y[1], doubtful.x) == (None, (3,))
    report = page_of(*results, target_pf=0.1)
    assert headline(report).startswith("Over the 3 of 4 cases with an answer")
    assert (box(report, "target")[0], box(report, "trust")[0]) == ("wary", "wary")
    assert (
        "Of 4 cases: 1 failed, 1 doubtful. See the cases below. The case above is doubtful." in box(report, "trust")[1]
    )
    assert "failed “form” at k = 2: form has a reason." in words(report)


@pytest.mark.parametrize(
    "axes", [{"a": range(10_000)}, {"a": range(100), "b": range(100)}, {"a": range(25), "b": range(20), "c": range(20)}]
)
def test_ten_thousand_cases_make_a_small_page_that_keeps_the_worst(axes):
    results = grid(**axes)
    results[7777] = results[7777].replace(pf=0.4)
    report = page_of(*results)
    assert len(report.encode()) < 400_000
    assert "the probability of failure is 0.400" in headline(report)
    assert "the worst 30 of 10,000 cases" in words(report)
