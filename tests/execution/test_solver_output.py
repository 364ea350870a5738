"""Reading a number from what a solver wrote."""

import json
import math
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relflow import InputError, ModelError
from relflow_plugins.support.command_model import patterns, text
from relflow_plugins.support.command_model.numerals import read_number
from relflow_plugins.support.command_model.outputs import Output

NUMERALS = {
    "-5.491177-131": -5.491177e-131,
    "5.491177+131": 5.491177e131,
    "1.0D+03": 1000.0,
    "1.0d3": 1000.0,
    "+.5E-01": 0.05,
    "2.1+5": 210000.0,
    "12.": 12.0,
    "7": 7.0,
    "−3.5": -3.5,
}
NOT_NUMBERS = ["********", "NaN", "-nan", "Infinity", "inf", "1.#INF", "-1.#IND00", "1e999", "1_000", "1,5", "3-4", "-"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")

    def read(content, file="out.txt", **how):
        (folder / file).write_bytes(content if isinstance(content, bytes) else content.encode())
        return Output(file=file, **how).read(folder / file)

    return read


@pytest.mark.parametrize(("numeral", "value"), NUMERALS.items())
def test_fortran_numbers_are_read_from_every_kind_of_file(read, numeral, value):
    assert read(f"tip = {numeral} mm\n", regex=r"tip = (\S+)") == value
    assert read(f"  {numeral}\n") == value
    assert read(f"step,tip\n1,{numeral}\n", "out.csv", field="tip") == value
    assert read(f"tip\n{numeral}\n", "out.csv", field="tip") == value
    assert read(json.dumps({"tip": numeral}), field="tip") == value


@pytest.mark.parametrize("word", NOT_NUMBERS)
@pytest.mark.parametrize("take", ["last", "max"])
def test_what_is_no_number_is_a_failed_run_and_no_earlier_number_stands_in(read, word, take):
    with pytest.raises(ModelError, match="is not a number"):
        read(f"tip = 1.5\ntip = {word}\n", regex=r"tip = (\S+)", take=take)


@pytest.mark.parametrize("word", ["********", "NaN", "inf", "-1.#IND00", ""])
def test_a_last_row_without_a_number_is_a_failed_run(read, word):
    with pytest.raises(ModelError):
        read(f"step,tip\n1,1.5\n2,{word}\n", "out.csv", field="tip")


@pytest.mark.parametrize("word", ["NaN", "-Infinity", "null", "{}", "[]", '"x"'])
def test_json_without_a_number_is_a_failed_run(read, word):
    with pytest.raises(ModelError):
        read(f'{{"tip": {word}}}', field="tip")


@pytest.mark.parametrize("pattern", [r"([-.\d]+)", r"([-+.\dE]+)", r"(-?\d+\.\d\d)", r"([-+.\dEeDd]{1,6})"])
@pytest.mark.parametrize("numeral", ["-1.25D+03", "-1.25E-03", "-1.25-131"])
def test_a_pattern_that_stops_short_does_not_drop_the_exponent(read, pattern, numeral):
    assert read(f"tip {numeral}\n", regex="tip " + pattern) == read_number(numeral)


@pytest.mark.parametrize("numeral", ["-1.#IND00", "1.#INF", "12,5", "1,234.5"])
def test_a_pattern_that_stops_short_does_not_make_a_number_of_part_of_one(read, numeral):
    with pytest.raises(ModelError, match="is not a number"):
        read(f"tip {numeral}\n", regex=r"tip ([-+.\dE]+)")


@pytest.mark.parametrize("pattern", [r"([-.\d]+) mm", r"([.\d]+) mm", r"tip.*?(\d+) mm"])
@pytest.mark.parametrize("numeral", ["-1.25D+03", "1.25E-03", "-1e-05"])
def test_a_pattern_that_starts_late_does_not_take_the_exponent_for_the_number(read, pattern, numeral):
    assert read(f"tip {numeral} mm\n", regex=pattern) == read_number(numeral)


@pytest.mark.parametrize("content", ['tip\n1.5\n""\n', "load,tip\n1,1.5\n,\n"])
def test_a_last_row_of_nan_as_pandas_writes_it_is_a_failed_run(read, content):
    with pytest.raises(ModelError, match="its place is empty"):
        read(content, "out.csv", field="tip")


@pytest.mark.parametrize(
    "content",
    ["step tip load\n1 1.5 2\n2-1.0E+00 3\n", "step tip load\n1 1.5 2\n2     3\n", "t (s) tip (mm) P (N)\n1 2 3\n"],
    ids=["run together", "left blank", "spaces in the header"],
)
def test_a_short_row_between_spaces_does_not_give_a_neighbouring_column(read, content):
    with pytest.raises(InputError, match="fewer cells than the header"):
        read(content, field="tip")


def test_a_short_row_does_no_harm_if_it_is_not_taken_or_its_gaps_are_marked(read):
    assert read("step tip load\n0 0\n1 1.5 2\n", field="tip") == 1.5
    assert read("step\ttip\tload\n1\t1.5\t2\n2\t2.5\t\n", field="tip") == 2.5
    assert read("step, tip, load\n1, 1.5, 2\n2, 2.5,\n", field="tip") == 2.5


@pytest.mark.parametrize("line", ["{:>6}{:>12}{:>10}\n", "{:<6}{:<12}{:<10}\n"])
def test_in_a_table_that_lines_up_only_a_blank_in_the_middle_is_refused(read, line):
    start = line.format("step", "tip", "yielded") + line.format(1, 1.5, 1)
    assert read(start + line.format(2, 2.5, ""), field="tip") == 2.5
    with pytest.raises(InputError, match="does not line up"):
        read(start + line.format(2, "", 1), field="tip")


def test_numbers_between_commas_and_in_fixed_columns_stay_apart(read):
    assert read("21,1.5,2.5\n", regex=r"^21,([-.\d]+)") == 1.5
    assert read("21,15,25\n", regex=r"^21,(\d+),") == 15
    assert read(" 1.00000E+00-2.00000E+00\n", regex="^(.{12})") == 1.0
    assert read(" 1.00000E+00-2.00000E+00\n", regex="^.{12}(.{12})") == -2.0
    assert read("case 2D-15, bay B1E-12\n", regex=r"-(\d+)", take="min") == 12


@pytest.mark.parametrize(("take", "value"), {"last": 2, "first": 1, "max": 3, "min": -4, "max_abs": 4}.items())
def test_take_chooses_among_matches_rows_and_items(read, take, value):
    assert read("u 9\nSTEP\nu 8\nSTEP\nu 1\nu 3\nu -4\nu 2\n", regex=r"^u (\S+)$", after="STEP", take=take) == value
    assert read("t;u\n1;1,0\n2;3,0\n3;-4,0\n4;2,0\n", "out.csv", field="u", take=take) == value
    assert read('{"nodes": [{}, {"u": [1, 3, -4, 2]}]}', field="nodes[1].u", take=take) == value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_usual_encoding_and_line_end_will_do(read, encoding, newline):
    def saved(content):
        return content.replace("\n", newline).encode(encoding)

    assert read(saved("Träger\ntip 1.5\nend\n"), regex=r"^tip (\S+)$") == 1.5
    assert read(saved('{"name": "Träger",\n"tip": 1.5}'), field="tip") == 1.5
    assert read(saved("name,tip\nTräger,1.5\n"), "out.csv", field="tip") == 1.5


@pytest.mark.parametrize(
    ("content", "how", "reason"),
    [
        ("nothing", {"regex": r"tip (\S+)"}, "nothing there matches its regex"),
        ("tip 1", {"regex": r"tip (\S+)", "after": "STEP"}, "nothing there matches its `after`"),
        ("", {}, "there is no number"),
        ('{"tip": 1', {"field": "tip"}, "not JSON"),
        ('{"top": 1}', {"field": "tip"}, "it has no 'tip'"),
        ("a,top\n1,2\n", {"field": "tip"}, "Did you mean 'top'"),
        ("a,tip\n", {"field": "tip"}, "there is no number"),
    ],
)
def test_a_missing_number_is_a_failed_run(read, content, how, reason):
    with pytest.raises(ModelError, match=reason):
        read(content, **how)


def test_a_number_that_reads_two_ways_stops_the_study_and_is_no_collapse(read):
    with pytest.raises(InputError, match=r"could mean 1\.234 or 1234"):
        read("a;tip\n1;1.234\n", "out.csv", field="tip")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    (tmp_path / "huge").touch()
    os.truncate(tmp_path / "huge", text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 1 GB"):
        Output(file="huge", regex=r"(\d+)").read(tmp_path / "huge")


def test_a_long_file_is_searched_to_its_end(read):
    rows = "   12  1.0E+00 2.0E+00 3.0E+00\n" * 500_000
    assert read(rows + "   21  0.0 -7.5 0.0\n", regex=r"^\s*21\s+\S+\s+(\S+)") == -7.5


@pytest.mark.parametrize("key", ["regex", "after"])
def test_a_pattern_that_would_never_end_is_given_up(read, monkeypatch, key):
    monkeypatch.setattr(patterns, "SECONDS_ALLOWED", 0.1)
    with pytest.raises(InputError, match="was given up"):
        read("1" * 80 + "x", **{key: r"^(\d|\d\d)+$"})


@pytest.mark.parametrize("pattern", ["(", "(a)(b)", "a{999999999}", "(?:(?:a{999}){999}){999}", "(" * 5000])
def test_a_bad_pattern_is_refused_at_once(pattern):
    with pytest.raises(ValueError, match="regex"):
        Output(file="out", regex=pattern)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from("EeDd"))
def test_a_printed_number_comes_back_exactly(value, letter):
    assert read_number(f"{value:.16e}".replace("e", letter)) == value


PIECES = [
    *'{}[]",;:\t\n\r\0 -+.*#',
    "tip",
    '"tip"',
    "1",
    "25",
    "E",
    "D",
    "e999",
    "NaN",
    "\ufeff",
    "٣",
    "²",
    "PK\x03\x04",
]
CONTENTS = st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
READERS = [{}, {"regex": r"tip\W*(\S+)"}, {"regex": r"[-\d.]*", "take": "max"}, {"after": "tip"}, {"field": "tip"}]


@settings(max_examples=400)
@given(CONTENTS, st.sampled_from([*READERS, {"field": "tip[1].0"}]), st.sampled_from(["o.txt", "o.csv", "o.json"]))
def test_any_file_gives_a_finite_number_or_a_message(read, content, how, file):
    try:
        assert math.isfinite(read(content, file, **how))
    except (ModelError, InputError) as error:
        assert str(error)


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*"()[]{}|*+?^$.\\1,", r"\d", r"\S", "(?:", "(?i)", "(?<=", "(?r)"]), max_size=9))
def test_any_pattern_gives_a_finite_number_or_a_message(read, pieces):
    try:
        assert math.isfinite(read("tip 1.5E+01\n11 -2\n", regex="".join(pieces)))
    except (ModelError, ValueError) as error:
        assert str(error)
