import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relflow import Plot, Result, Series


@given(st.floats(-5, 37))
def test_pf_and_beta_follow_from_each_other(beta):
    assert Result(pf=Result(beta=beta).pf).beta == pytest.approx(beta, abs=1e-8)


def test_a_failed_result_carries_no_number():
    result = Result(pf=0.1, cov=0.1, interval=(0, 1)).replace(status="failed").doubting("more")
    assert (result.status, result.pf, result.beta, result.cov, result.interval) == ("failed", None, None, None, None)


@pytest.mark.parametrize("given", [{"pf": math.nan}, {"pf": 1.5}, {"beta": math.nan}, {"pf": 0.1, "interval": (1, 0)}])
def test_nonsense_is_refused(given):
    with pytest.raises(ValueError, match=r"pf must lie|low to high"):
        Result(**given)


def test_a_result_is_read_only_all_the_way_down():
    result = Result(pf=0.1, details={"point": {"x": np.float64(1)}, "rows": np.ones((1, 2))})
    assert result.details == {"point": {"x": 1}, "rows": ((1, 1),)}
    with pytest.raises(TypeError):
        result.details["point"]["x"] = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pf = 0


def test_a_result_survives_strict_json_and_pickle():
    plot = Plot("t", "x", "y", [Series("s", np.arange(2), [1.0, math.inf])])
    result = Result(pf=0, interval=(0, 1e-3), cov=math.inf, details={"odd": math.nan}, plots=[plot]).doubting("none")
    assert Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result
    assert pickle.loads(pickle.dumps(result)) == result


def test_it_reads_well_and_text_stays_text():
    result = Result(beta=3, method="form").doubting("<b>curved</b>")
    assert "pf = 0.00135, β = 3.0000" in repr(result)
    assert "&lt;b&gt;curved" in result._repr_html_()
