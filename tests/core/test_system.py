import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relflow import InputError
from textbook import standard

LIMIT_STATES = {"a": "X", "b": "Y", "c": "X + Y"}
RULES = [
    ("series", any),
    ("parallel", all),
    ({"k_of_n": 2}, lambda failed: sum(failed) >= 2),
    ([["a", "b"], ["c"], ["c", "a"]], lambda failed: (failed[0] and failed[1]) or failed[2]),
]


@pytest.mark.parametrize(("spec", "fails"), RULES)
@given(st.lists(st.sampled_from([-np.inf, -2.0, 0.0, 1e-9, 3.0, np.nan]), min_size=3, max_size=3))
def test_a_system_is_undecided_only_if_a_nan_could_tip_it(spec, fails, values):
    combined = standard(LIMIT_STATES, system=spec).system.combine(np.array([values]))[0]
    at_best, at_worst = fails([v <= 0 for v in values]), fails([not v > 0 for v in values])
    assert (combined <= 0, combined > 0) == (at_best, not at_worst)


def test_cut_sets_are_minimal():
    assert standard(LIMIT_STATES, system=RULES[3][0]).system.cut_sets == ((2,), (0, 1))
    assert standard(LIMIT_STATES, system={"k_of_n": 2}).system.cut_sets == ((0, 1), (0, 2), (1, 2))


@pytest.mark.parametrize(
    ("spec", "message"),
    [("serial", "expected series"), ({"k_of_n": 4}, "from 1 to 3"), (["a", "b"], "a cut set"), ([["z"]], "'z'")],
)
def test_bad_system(spec, message):
    with pytest.raises(InputError, match=message):
        standard(LIMIT_STATES, system=spec)
