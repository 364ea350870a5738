import contextlib
import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relflow import Expression, InputError
from relflow._expression.functions import FUNCTIONS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3", 7),
        ("2 * x^2", 18),
        ("2 * x**2", 18),
        ("-x^2", -9),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("x^2^0.5", 3 ** (2**0.5)),
        ("x^(1 + 2)", 27),
        ("8 / 4 / 2", 1),
        ("8 - 4 - 2", 2),
        ("1.5e2 + .5 + 2.", 152.5),
        ("x² + x⁻¹", 9 + 1 / 3),
        ("（x − 1）× 2 ÷ 4 ＋ max（1，2）", 3),
        ("(x > 2) + (x <= 2) + (x ≥ 3) + (x != 3)", 2),
        ("where(x < 0, sqrt(-x), x)", 3),
        ("min(5, x, 4) + MAX(1, 2)", 5),
        ("ln(exp(2)) + log(exp(1)) + log10(1000)", 6),
        ("cos(pi) + atan2(1, 1) * 4 / π", 0),
        ("gamma(5) + normal_cdf(0)", 24.5),
        ("9^9^9^9", math.inf),
    ],
)
def test_value(text, expected):
    assert Expression(text)({"x": 3}) == pytest.approx(expected)


@pytest.mark.parametrize(
    "name", ["E", "N", "e", "gamma", "lambda", "min", "pi", "if", "σ_y", "抗力", "x₁", "भार", "_a1"]
)
def test_any_word_is_a_name(name):
    assert Expression(f"2*{name}-min({name},9)")({name: np.array([1.0, 5.0])}).tolist() == [1, 5]


@pytest.mark.parametrize("text", ["sqrt(x) > 0", "where(log(x) < 1, 1, 2)", "max(sqrt(x), 1)", "sign(sqrt(x))"])
def test_nan_is_passed_on(text):
    assert np.isnan(Expression(text)({"x": -1.0}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "has no meaning"),
        ("x.real", "has no meaning"),
        ("eval(x)", "unknown function 'eval'"),
        ("sqr(x)", "Did you mean 'sqrt'"),
        ("x[0]", "unknown function"),
        ("lambda: 1", "':' has no meaning"),
        ("2 x", "To multiply"),
        ("2,5 * x", "decimals with a point"),
        ("g = R - S", "right-hand side"),
        ("(x + 1", "expected '\\)'"),
        ("x +", "character 4"),
        ("", "expression ends"),
        ("1 < x < 2", "chained"),
        ("min(x)", "2 or more"),
        ("sqrt(x, x)", "takes 1"),
        ("1e999", "too large"),
        pytest.param("(" * 5000 + "x" + ")" * 5000, "nested more than 50", id="brackets"),
        pytest.param("-" * 5000 + "x", "nested more than 50", id="signs"),
        pytest.param("x+" * 150_000 + "x", "200,000 characters", id="length"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        Expression(text)


def test_a_long_sum_needs_no_recursion():
    assert Expression("+".join(["x"] * 20_000))({"x": 1}) == 20_000


def test_inputs_are_left_alone():
    x = np.array([1.0, 2.0] * 5000)
    assert Expression("-(x + 1) * x / sqrt(x^2) + x")({"x": x}).tolist() == [-1] * 10_000
    assert x[:2].tolist() == [1, 2]


arithmetic = st.recursive(
    st.sampled_from(["x", "y", "2.0", "0.5"]),
    lambda inner: st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
    ),
    max_leaves=8,
)


@given(arithmetic)
def test_arithmetic_agrees_with_python(text):
    values = {"x": np.float64(1.7), "y": np.float64(0.6)}
    with np.errstate(all="ignore"):
        expected = eval(re.sub(r"\d\.\d", r"number(\g<0>)", text), {"number": np.float64}, values)
    assert Expression(text)(values) == pytest.approx(expected, nan_ok=True)


@given(st.text(max_size=30) | st.text("xy01.e+-*/^(),<=² min", max_size=30))
def test_any_text_gives_a_value_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert Expression(text)({"x": np.ones(3), "y": np.zeros(3)}).shape in {(), (3,)}


def test_every_function_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "expressions.md").read_text("utf-8")
    assert [name for name in FUNCTIONS if not re.search(f"`{name}[`(]", page)] == []
