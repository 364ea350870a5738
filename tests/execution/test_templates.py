"""Writing values into a solver's input."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relflow import InputError, ModelError
from relflow_plugins.support.command_model.deck import Deck
from relflow_plugins.support.command_model.numerals import read_number
from relflow_plugins.support.command_model.template import Template

FINITE = st.floats(allow_nan=False, allow_infinity=False)


def render(text, **inputs):
    template = Template(text, "deck.j2", ["templates"])
    template.require(inputs)
    return template.render(inputs)


@settings(max_examples=300)
@given(FINITE)
def test_a_plain_value_fits_calculix_field_of_20_characters(value):
    text = render("{{ E }}", E=value)
    assert len(text) <= 20
    # The worst case, -1.234567890123E-100, has 13 digits.
    assert float(text) == (value if len(repr(value)) <= 20 else pytest.approx(value, rel=1e-12, abs=0))


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{{ E }}", 210000.0, "210000.0"),
        ("{{ E }}", -0.00012345678901234567, "-1.23456789012346E-4"),
        ("{{ E }}", 1.2345678901234568e-05, "1.234567890123457E-5"),
        ("{{ E / 3 }}", 1e-4, "3.333333333333333E-5"),
        ("{{ E | field(10) }}", 210345.678901, "210345.679"),
        ("{{ E | field(10) }}", 2.0, "        2."),
        ("{{ E | nastran }}", 2.1034567e11, "2.103+11"),
        ("{{ E | nastran }}", -1.234567e-5, "-1.235-5"),
        ("{{ E | nastran(16) }}", 0.3, "             0.3"),
        ("{{ E | round | int | nastran }}", 6.9, "       7"),
        ("{{ '%.3f' | format(E) }}", 0.5, "0.500"),
    ],
)
def test_values_are_written_with_all_the_digits_that_fit(template, value, text):
    assert render(template, E=value) == text


@settings(max_examples=200)
@given(FINITE.filter(lambda value: 1e-9 < abs(value) < 1e9), st.integers(8, 24))
def test_fixed_fields_have_their_width_and_a_decimal_point(value, width):
    for kind in ("field", "nastran"):
        text = render(f"{{{{ E | {kind}({width}) }}}}", E=value)
        assert len(text) == width
        assert "." in text
        assert read_number(text) == pytest.approx(value, rel=5.0001 * 10.0 ** (5 - width), abs=0)


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("a\n{{ e }}", "line 2: unknown name 'e'. Did you mean 'E'?"),
        ("{% if E < 0 %}{{ nu }}{% endif %}", "unknown name 'nu'"),
        ("{% if E < 0 %}{% set k = 1 %}{% endif %}{{ k }}", "'k' is undefined"),
        ("{{ E ^ 2 }}", "A power is written"),
        ("{{ -E ** 2 }}", "Write -"),
        ("a\nb\n{{ E }", "line 3"),
        ("{{ E.__class__.__mro__ }}", "unsafe"),
        ("{% include 'mesh.inp' %}", "cannot load another"),
        ("{{ sqrt }}", "this is a function"),
        ("{{ E | field(2) }}", "does not fit"),
        ("{{ 'a' * 10**9 }}", "repeats something"),
        ("{% for i in range(10**9) %}{% endfor %}", "items at most"),
    ],
)
def test_a_faulty_template_stops_the_study_with_its_line(template, message):
    with pytest.raises(InputError, match=r"deck\.j2, line") as caught:
        render(template, E=123.0)
    assert message in str(caught.value)


@pytest.mark.parametrize("template", ["{{ sqrt(E) }}", "{{ 1 / (E + 1) }}", "{{ E ** 0.5 }}", "{{ E * 1e308 * 10 }}"])
def test_arithmetic_without_a_value_fails_that_run_only(template):
    with pytest.raises(ModelError, match="has no value here"):
        render(template, E=-1.0)


def test_any_name_can_be_a_variable():
    assert render(
        "{{ σ_y }} {{ 抗力 }} {{ pi }} {{ lambda }}", **{"σ_y": 1.0, "抗力": 2.0, "pi": 3.0, "lambda": 4.0}
    ) == ("1.0 2.0 3.0 4.0")


@pytest.mark.parametrize("name", ["none", "true", "self"])
def test_a_variable_that_jinja_takes_for_its_own_word_is_refused(name):
    with pytest.raises(InputError, match=f"{name}.*Rename"):
        render(f"{{{{ {name} }}}}", **{name: 1.0})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_template_may_be_saved_in_any_usual_way(tmp_path, encoding):
    (tmp_path / "deck.j2").write_bytes("** Träger\r\n{{ E }}\r\n".encode(encoding))
    Deck(tmp_path, {"deck": tmp_path / "deck.j2"}, [], ["ccx"]).write(tmp_path, tmp_path, {"E": 1.5})
    assert (tmp_path / "deck").read_text("cp1252" if encoding == "cp1252" else "utf-8") == "** Träger\n1.5\n"


def test_text_that_cannot_be_saved_stops_the_study(tmp_path):
    (tmp_path / "deck.j2").write_text(r"{{ '\ud800' }}")
    with pytest.raises(InputError, match=r"templates\.deck: .*no character"):
        Deck(tmp_path, {"deck": tmp_path / "deck.j2"}, [], ["ccx"]).write(tmp_path, tmp_path, {})


PIECES = [
    "{{",
    "}}",
    "{%",
    "%}",
    "{#",
    " E ",
    "|",
    "field",
    "(",
    ")",
    "8",
    "**",
    "-",
    "'",
    "if ",
    "endif",
    ".",
    "[",
    "\n",
]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES), max_size=8), st.sampled_from(["%s", "{{ E %s }}"]), FINITE)
def test_any_template_gives_text_or_a_message(pieces, frame, value):
    try:
        assert isinstance(render(frame % "".join(pieces), E=value), str)
    except (InputError, ModelError) as error:
        assert "deck.j2, line" in str(error)
