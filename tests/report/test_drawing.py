"""Plots as SVG and as Matplotlib figures, and the numbers written on them."""

import io
import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relflow import Plot, Series
from relflow._report.drawing.axis import Axis
from relflow._report.wording import number, probability

SVG = "{http://www.w3.org/2000/svg}"
KINDS = ("line", "points", "band", "bars", "guide", "rings")
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ", \u00a0")

values = st.lists(st.none() | st.floats() | st.integers(-5, 5) | st.floats(0, 1), max_size=6)
series = st.builds(
    Series, st.text(max_size=8), values | st.lists(st.text(max_size=4)), values, st.sampled_from(KINDS), values
)
plots = st.builds(Plot, st.text(), st.text(), st.text(), st.lists(series, max_size=3), st.booleans(), st.booleans())


def value_of(label):
    return float(
        re.sub(
            r"(^|×)10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", lambda found: "e" if found[1] else "1e", label.replace("\u00a0", "")
        ).translate(LOWERED)
    )


def starts(path):
    return [
        (float(x), float(y)) for x, y in re.findall(r"(?:M|(?<=\d) (?=[\d.-]+,))([\d.-]+)[ ,]([\d.-]+)", path.get("d"))
    ]


@settings(max_examples=300)
@given(plots)
def test_any_plot_is_well_formed_and_stays_on_its_paper(plot):
    root = ElementTree.fromstring(plot.svg())
    width, height = float(root.get("width")), float(root.get("height"))
    for path in root.iter(f"{SVG}path"):
        assert not re.search("nan|inf", path.get("d"))
        assert all(0 <= x <= width and 0 <= y <= height for x, y in starts(path))


@pytest.mark.parametrize(("y", "log"), [([0.0, 30.0, 40.0], False), ([1e-6, 1e-3, 1e-2], True)])
def test_points_lie_at_the_ticks_of_their_values(y, log):
    root = ElementTree.fromstring(Plot("", "", "", [Series("a", [0, 1, 2], y, "points")], log_y=log).svg())
    ticks = {value_of(t.text): float(t.get("y")) - 4 for t in root.iter(f"{SVG}text") if t.get("text-anchor") == "end"}
    drawn = starts(list(root.iter(f"{SVG}path"))[-1])
    assert [height for _, height in drawn] == pytest.approx([ticks[value] for value in y], abs=0.11)


def test_a_band_down_to_zero_keeps_its_curve_on_a_log_axis():
    band = Series("pf", [1, 2, 3], [0, 1e-5, 1e-4], "band", [1e-1, 1e-2, 1e-3])
    root = ElementTree.fromstring(Plot("", "", "", [band], log_y=True).svg())
    assert {"10⁻⁵", "10⁻¹"} <= {text.text for text in root.iter(f"{SVG}text")}


@settings(max_examples=200)
@given(st.floats(-1e12, 1e12), st.floats(1e-12, 1e12), st.booleans())
def test_tick_labels_are_distinct_and_true(low, width, log):
    low = abs(low) + 1e-30 if log else low
    axis = Axis.around([low, low + width], [], log)
    ticks, factor = axis.ticks(7)
    assert 2 <= len({label for _, label in ticks}) == len(ticks) <= 8
    for value, label in ticks:
        assert value_of(label) * value_of(factor or "1") == pytest.approx(value, rel=1e-12, abs=0)


@given(st.floats(-1e300, 1e300, allow_subnormal=False))
def test_a_number_reads_back_to_four_digits(value):
    assert value_of(number(value)) == pytest.approx(value, rel=5.1e-4, abs=0)


@pytest.mark.parametrize(
    ("pf", "text"),
    [
        (5.985e-4 + 1e-9, "5.99 × 10⁻⁴"),
        (0.009996, "0.0100"),
        (0.2, "0.200"),
        (0.99987, "0.99987"),
        (1 - 1e-9, "1 − 1.00 × 10⁻⁹"),
    ],
)
def test_a_probability_has_three_digits_and_never_rounds_to_one(pf, text):
    assert probability(pf).replace("\u00a0", " ") == text


def test_a_long_curve_is_thinned_but_keeps_its_peak():
    y = [math.sin(n / 5000) for n in range(20_000)]
    y[12_345] = 10
    drawn = Plot("", "", "", [Series("a", list(range(20_000)), y)]).svg()
    root = ElementTree.fromstring(drawn)
    ten = next(float(text.get("y")) - 4 for text in root.iter(f"{SVG}text") if text.text == "10")
    curve = next(path for path in root.iter(f"{SVG}path") if path.get("stroke-width") == "1.8")
    assert len(drawn) < 25_000
    assert min(height for _, height in starts(curve)) == pytest.approx(ten, abs=0.11)


@pytest.mark.parametrize("x", [[1, 2, 3], ["a", "b", "$c_$"]])
def test_matplotlib_draws_every_kind_and_keeps_text_literal(x):
    every = [Series(kind, x, [1, 3, 2], kind, [2, 4, 3]) for kind in KINDS if kind != "bars" or x[0] == "a"]
    every += [Series("_level", (), [2.5], "guide"), Series("outline", x, [1, 3, 1], "band")]
    figure = Plot(r"From $\nonsense$", "x", "y", every, log_y=True).figure()
    figure.savefig(io.BytesIO(), format="svg")
    (axes,) = figure.axes
    line = next(line for line in axes.lines if line.get_color() == "#0072b2")
    along, scale = (line.get_xdata(), axes.get_xscale()) if x[0] == "a" else (line.get_ydata(), axes.get_yscale())
    assert (list(along[:3]), scale) == ([1, 3, 2], "log")
    assert len(figure.legends[0].get_texts()) == len(every)


def test_a_notebook_shows_the_svg():
    plot = Plot("β <σ>", "x", "y", [Series("a", [0, 1], [0, 1])])
    assert ElementTree.fromstring(plot._repr_svg_()).find(f"{SVG}title").text == "β <σ>"
