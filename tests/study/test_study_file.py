import json
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relflow
from relflow import InputError
from relflow._study.yaml import nodes, read_yaml
from textbook import FORM_BETA, SPECS


def beta(path):
    return relflow.run(path).results[0].beta


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk"])
def test_encodings(study, encoding):
    found = relflow.run(study(changes={"Tie": "拉杆", "R": "抗力", "\n": "\r\n"}, encoding=encoding))
    assert (found.study["title"], found.results[0].beta) == ("拉杆", pytest.approx(2))


def test_windows_1252(study):
    assert relflow.run(study(changes={"Tie": "Träger, Größe 2"}, encoding="cp1252")).study["title"] == "Träger, Größe 2"


@pytest.mark.parametrize(
    "changes",
    [
        {"\n  ": "\n\t"},
        {"\n  P": "\n\tP"},
        {": ": ":\t", "\n": "\t\n"},
        {"\n  ": "\n\u00a0\u00a0", "mean: ": "mean:\u00a0"},
        {"\n": "\r"},
        {"std: 1.5": "std: 1,5"},
        {"mean: 4, std: 1.5": "std: 1,5, mean: 4,0"},
        {"std: 2": "cov: 20 %", "std: 1.5": "cov: 37,5%"},
        {"P: 1": "P: 1,0"},
        {"P: 1": "P: 1e0"},
        {"mean: 10": "mean: 010"},
        {"P: 1": "P: −1", "- P": "+ P"},
        {"R - S - P": "（R − S） × 1 − P"},
        {"R": "no", "S": "null", "P": "true"},
        {"R: {": "R: &base {", "S: {dist: normal,": "S: {<<: *base,"},
        {"\n  - method: form": " form"},
        {"title": "%YAML 1.2\n---\ntitle", "form\n": "form\n...\n"},
    ],
)
def test_a_study_as_people_type_it(study, changes):
    assert beta(study(changes=changes)) == pytest.approx(2)


@pytest.mark.parametrize("indent", [None, 2, "\t"])
def test_json_is_a_study(write, indent):
    found = relflow.run(write("a.json", json.dumps(SPECS["A"] | {"steps": ["form"], "title": "🌉"}, indent=indent)))
    assert (found.study["title"], found.results[0].beta) == ("🌉", pytest.approx(FORM_BETA["A"], abs=1e-5))


def test_labels_stay_as_typed():
    data, _ = read_yaml("title: 1e5\nmodel: {command: [run, 010, 1.50]}\nparameters: {name: 1e5, unit: 2}", "s")
    assert data == {
        "title": "1e5",
        "model": {"command": ["run", "010", "1.50"]},
        "parameters": {"name": 1e5, "unit": 2},
    }


@pytest.mark.parametrize(
    ("changes", "line", "complaint"),
    [
        ({"parameters": "parameter"}, 5, "Did you mean 'parameters'"),
        ({"mean: 4": "meen: 4"}, 4, "variables.S.meen: .*Did you mean 'mean'"),
        ({"S: {dist: normal": "S: {dist: normla"}, 4, "Did you mean 'normal'"),
        ({"  S:": "  R:"}, 4, "repeated; it is also on line 3"),
        ({"std: 2": "std: 2, std: 3"}, 3, "repeated"),
        ({"{dist: normal, mean: 4, std: 1.5}": "\n    dist: normal\n    mean: 4\n    std: -1"}, 7, "negative"),
        ({"std: 2": "std: 2, cov: 0.1"}, 3, "both std and cov"),
        ({"- P": "- Q"}, 7, "unknown name 'Q'"),
        ({"form": "from"}, 9, r"steps\[1\].method: .*Did you mean 'form'"),
        ({"form": "form\n  - method: monte_carlo\n    sample: 5"}, 11, "Did you mean 'samples'"),
        ({"steps:\n  - method": "method"}, 8, "belongs in a step"),
        ({"title: Tie": "seed: -1"}, 1, "seed"),
        ({"title: Tie": "target_beta: high"}, 1, "target_beta"),
        ({"title: Tie": "correlation:\n  - [R, S, 1.2]"}, 2, "correlation"),
        ({"title: Tie": "correlation: [[R, S, 0,3]]"}, 1, "Write 0.3, or 0, 3"),
        ({"title: Tie": "sweep: {P: [1,5, 2,5]}"}, 1, "one number or two"),
        ({"title: Tie": "sweep: {P: [100 200]}"}, 1, "P = 100 200"),
        ({"mean: 10": "mean: 1,234"}, 3, "could mean 1.234 or 1234"),
        ({"P: 1": "P: 1,234"}, 6, "could mean"),
        ({"mean: 10": "mean:10"}, 3, "space after the colon"),
        ({"mean: 10": "mean: max(1, 10)"}, 3, "Quote any value that holds a comma"),
        ({"std: 2}": "std: 2"}, 3, "every bracket"),
        ({"limit_state: ": "limit_state："}, 7, "full-width"),
        ({"  S:": " S:"}, 4, "indentation"),
        ({"P: 1": "P: !!python/object/apply:os.getcwd []"}, 6, "tag"),
        ({"P: 1": "P: *nothing"}, 6, "no anchor"),
        ({"P: 1": "P: &self [*self]"}, 6, "no anchor"),
        ({"P: 1": "P: \x07"}, 6, "control character"),
        ({"steps": "---\nsteps"}, 9, "a second begins"),
        ({"steps:\n  - method: form": "steps: []"}, 8, "list of 1 to"),
        ({"title: Tie": "plugins: [absent.py]"}, 1, "cannot read"),
    ],
)
def test_a_fault_is_given_its_line_and_cure(study, changes, line, complaint):
    with pytest.raises(InputError, match=f"^study.yaml, line {line}: .*{complaint}"):
        relflow.run(path := study(changes=changes))
    assert not path.with_suffix(".results").exists()


def test_tabs_whose_width_matters_are_refused():
    with pytest.raises(InputError, match="line 4: tabs and spaces"):
        read_yaml("a:\n  b:\n    c: 1\n\td: 2\n", "s")


def laughs(use):
    return "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {use(', '.join([f'*a{n}'] * 9))}\n" for n in range(12))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "the file is empty"),
        ("- a", "a study has keys"),
        ("a: " + "[" * 5000, "32 levels"),
        ("a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40)), "32 levels"),
        (laughs("[{}]".format), "250,000 values"),
        (laughs("{{<<: [{}]}}".format), "250,000 values"),
        (f"a: &a {'x' * 50_000}\nb: [{'*a, ' * 1000}]", "250,000 values"),
        ("a: [" + "1," * 300_000 + "]", "250,000 values"),
        ("#" * 5_000_000, "limit of 4 MB"),
    ],
    ids=range(9),
)
def test_limits(write, text, complaint):
    with pytest.raises(InputError, match=complaint):
        relflow.run(write("big.yaml", text))


def test_a_mapping_that_holds_itself_is_refused():
    looped = {}
    looped["variables"] = looped
    with pytest.raises(InputError, match="32 levels"):
        relflow.run(looped)


def test_repeated_steps_get_distinct_names(study):
    path = study("  - form\n  - {method: form, name: form_2}\n  - {method: form, name: form_2}")
    assert [result.step for result in relflow.run(path).results] == ["form", "form_3", "form_2", "form_2_2"]


def test_a_fault_found_in_mid_run_has_its_line_and_loses_nothing(study, plugin, tmp_path):
    plugin("raise relflow.InputError('too high.', ['max_calls'])")
    with pytest.raises(InputError, match=r"study.yaml, line 11: steps\[2\].max_calls: too high"):
        relflow.run(study("  - method: mine\n    max_calls: 5\nplugins: [plugin.py]"))
    assert [result.status for result in relflow.load(tmp_path / "study.results").results] == ["ok", "failed"]


def test_every_step_is_checked_before_the_model_runs():
    def model(R, S):
        raise AssertionError("the model ran")

    steps = ["form", {"method": "form", "transform": {"type": "rosenblatt", "order": ["T", "R"]}}]
    with pytest.raises(InputError, match=r"steps\[2\].transform.order"):
        relflow.run(SPECS["A"] | {"limit_state": model, "steps": steps})


PIECES = [*"\n\n\t ,:-?[]{}&*!|>'\"%#@\\", ": ", "- ", "a", "1", "5 %", "<<", "---", "\\U99999999", "%YAML 1.3", "\x85"]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=16).map("".join) | st.text(max_size=20))
def test_any_text_gives_data_or_an_error_with_a_line(text):
    try:
        json.dumps(read_yaml(text, "s")[0])
    except InputError as error:
        assert error.place.startswith("s, line ")


def reading(text):
    try:
        return read_yaml(text, "s")
    except InputError as error:
        return str(error)


LONG_LISTS = [
    form.format(separator.join(["1", "-2.5", "3e2", "010"] * 3))
    for separator in (", ", ",", ",\n  ", "\n- ", "\n  - ")
    for form in ("a: [{}]\nb: 1", "a:\n- {}\nb: 1", "a:\n  - {}", "a: ' {}'", "a: |\n  - {}", "a: {{b: {}}}", "# {}")
]


@settings(max_examples=200)
@given(st.sampled_from(LONG_LISTS), st.integers(0, 90), st.sampled_from([""] * 9 + PIECES))
def test_a_long_list_of_numbers_is_read_as_the_parser_alone_reads_it(text, at, piece):
    text = text[:at] + piece + text[at:]
    with mock.patch.object(nodes, "without_runs", lambda text: (text, {})):
        expected = reading(text)
    assert reading(text) == expected


@pytest.mark.parametrize("form", ["a: {}", "a:\n- {}"])
def test_the_parser_is_spared_a_long_list_of_numbers(form):
    numbers = list(range(1000))
    text = form.format(numbers if form == "a: {}" else "\n- ".join(map(str, numbers)))
    with mock.patch.object(nodes, "_started", wraps=nodes._started) as started:
        assert read_yaml(text, "s")[0] == {"a": numbers}
    assert started.call_count < 10


LEAVES = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text()


@settings(max_examples=150)
@given(st.recursive(LEAVES, lambda inner: st.lists(inner) | st.dictionaries(st.text("abR力"), inner), max_leaves=8))
def test_any_json_is_read_as_json_reads_it(data):
    for layout in ({}, {"indent": "\t"}, {"separators": (",", ":")}):
        assert read_yaml(json.dumps(data, **layout), "s")[0] == data


WORDS = st.sampled_from(
    [
        "R",
        "S",
        "P",
        "form",
        "normal",
        "dist",
        "mean",
        "std",
        "method",
        "name",
        "type",
        "from",
        "to",
        "count",
        "R.mean",
        "form.starts",
        "g",
        "python",
        "function",
        "file",
    ]
)
ODD = st.recursive(
    st.none() | st.booleans() | st.sampled_from([0, -1, 2, 0.5, 1e308, "", "\0", "a/b"]) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)
KEYS = "title seed target_beta plugins variables parameters correlation copula define limit_state system membership"


@settings(max_examples=300)
@given(st.sampled_from([*KEYS.split(), "model", "steps", "sweep", "sweep"]), ODD)
def test_any_value_under_any_key_is_valid_or_bad_input(command, write, key, value):
    spec = SPECS["C"] | {"parameters": {"P": 1}, "steps": ["form"], key: value}
    done = command("check", write("odd.json", json.dumps(spec)))
    assert done.exit_code in (0, 2), done.stderr


@pytest.mark.parametrize(
    "changes",
    [
        {"R: {": "R: &base {", "S: {dist: normal, mean: 4, std: 1.5": "S: {<<: *base, std: 10 %"},
        {"steps": "sweep: {P: [{dist: normal, mean: 3, std: 10 %}]}\nsteps"},
    ],
)
def test_a_std_in_per_cent_is_refused_wherever_its_mean_is_written(study, changes):
    with pytest.raises(InputError, match=r"std: .*as cov"):
        relflow.run(study(changes=changes))


def test_a_std_in_per_cent_needs_a_mean_in_per_cent(study):
    with pytest.raises(InputError, match=r"line 3: variables.R.std: .*as cov"):
        relflow.run(study(changes={"std: 2": "std: 20 %"}))
    path = study(changes={"mean: 10, std: 2": "mean: 1000 %, std: 200 %"})
    assert relflow.run(path).results[0].beta == pytest.approx(2)
