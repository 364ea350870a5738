import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relflow import InputError, read_table


@pytest.fixture
def table(tmp_path):
    def read(content, encoding="utf-8", name="data.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_table(tmp_path / name)

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "t,load\n1,1.5\n2,2.25\n",
        "t;load\r\n1;1,5\r\n2;2,25\r\n",
        "t\tload\r1\t1,5\r2\t2,25",
        't,load\n1,"1,5"\n2,"2,25"\n',
        "sep=;\nt;load\n1;1.5\n2;2.25\n",
        "Tests of May, north pier\n\nt;LOAD\n\n1;1,5\n;\n2;2,25\n\n",
        "Tests of May, north pier\nt,Load (kN)\n1,1.5\n2,2.25\n",
        "Project;Bridge 7\nYear;2024\n\nt;load;who\n1;1,5;A\n2;2,25;B\n",
        ";;\n;t;load\n;s;kN\n;1;1,5\n;2;2,25\n",
        " t , load \n 1 , 150 % \n 2 , 225% \n",
        "load\n1,5\n2,25\n",
        "load (kN, factored)\n1,5\n2,25\n",
        "Tests, May\nload [kN]\n1,5\n# repeated\n2,25\n",
        "# t load\n  1   1.5D+00\n  2   2.25e0\n",
        "t，load\n１，１．５\n２，２．２５\n",
        't,load,remark\n1,1.5,"cracked;\nrepaired"\n2,2.25,a; b\n',
    ],
)
def test_layouts(table, text):
    assert table(text).numbers("load").tolist() == [1.5, 2.25]


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        *[("抗力", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")],
        *[(word, "cp1252") for word in ("Höhe", "Größe", "tensão", "pressões", "µ", "épaisseur", "ação")],
        *[(word, "gbk") for word in ("σy", "极值I型", "力")],
    ],
)
def test_encodings(table, header, encoding):
    assert table(f"x;{header}\n1;2\n", encoding).columns == ("x", header)


def test_an_unknown_code_page_is_refused(table):
    with pytest.raises(InputError, match=r"line 2: .*Save the file as UTF-8"):
        table("x;y\n1;Вета нагрузка\n", "cp1251")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("15 %", 0.15),
        ("7,5%", 0.075),
        ("−3", -3),
        ("0,123", 0.123),
        ("1234,567", 1234.567),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("210\u00a0000", 210000),
        ("1'250.5", 1250.5),
        ("2,100E+05", 210000),
        (",5", 0.5),
        ("1.234", 1.234),
    ],
)
def test_numbers_as_typed(table, cell, value):
    assert table(f"a\tb\nx\t{cell}\n").number(0, "b") == value


@pytest.mark.parametrize(
    "text", ["a;b\n1;1,234\n", 'a,b\n0.5,"1,234"\n', "a;b\n0,5;210.000\n", "a;b\n1;210.000\n", "a\tb\n0,5\t1.234\n"]
)
def test_an_ambiguous_number_is_refused_with_its_cell(table, text):
    with pytest.raises(InputError, match=r"data\.csv, cell B2: .* could mean"):
        table(text).numbers("b")


def test_the_other_cells_can_settle_the_decimal_mark(table):
    assert table("a;b\n0,5;1,234\n").number(0, "b") == 1.234
    assert table("a;b\n0.5;1.234\n").number(0, "b") == 1.234


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("a,b\n1,5,2,5\n", "cell D2: this row has more cells"),
        ("1,5\n2,25\n", "one column of numbers or two"),
        ("a,b\n\n1,2\n3,\n", "cell B4: this cell is empty"),
        *[(f"a;b\n1;{cell}\n", "cell B2: expected a number") for cell in ("nan", "1e999", "10²", "1 2", "#N/A")],
        *[(f"a;b\nx;{cell}\ny;2\nz;3\n", "cell B2: expected a number") for cell in ("NaN", "#DIV/0!", "<0,5")],
        ("a;b;c\nx;;u\ny;2;v\n", "cell B2: this cell is empty"),
        ("b\nn/a\n1.5\n", "cell A2: expected a number"),
        ("a;b\n1;(2,5)\n", "cell B2: .* may be a negative number"),
        ("b\n1,5\nn/a\n2,5\n", "cell A3: expected a number"),
        ("a,b,b\n1,2,3\n", "cell C1: .* mean the same"),
        ("a,bb\n1,2\n", "Did you mean 'bb'"),
        ('a,b\n1,"2\n3,4\n', "row 2: a quotation mark"),
        ("a,b\nx,2\ny,4\nMean,3\n", "cell A4: this row seems to sum up"),
        ("\n\n", "empty"),
    ],
)
def test_faults_name_their_place(table, text, complaint):
    with pytest.raises(InputError, match=complaint):
        table(text).numbers("b")


def test_a_first_row_of_data_is_never_taken_for_a_header(table):
    assert table("1.5\n2.5\n").numbers(0).tolist() == [1.5, 2.5]
    pairs = table("R,S,0.3\nS,T,0.1\n")
    assert (pairs.has_header, pairs.texts(0)) == (False, ["R", "S"])
    assert len(table("1\n0.5;1\n0.2;0.1;1\n")) == 3


def test_a_matrix_keeps_its_corner_and_the_case_of_its_names(table):
    matrix = table("Correlations\n;d;D\nd;1\nD;0,5;1\n")
    assert matrix.columns == ("", "d", "D")
    assert (matrix.value(0, "D"), matrix.value(1, "d")) == (None, 0.5)


def test_workbooks(tmp_path):
    rows = [["Wind"], [], [None, "t", "Load"], [None, 1, 1.234], [None, 2, "2,5"], [None, 3, datetime.date(2024, 5, 1)]]
    (tmp_path / "a.xlsx").write_bytes(workbook(empty=[], wind=rows, snow=[["load"], [7]]))
    wind = read_table(tmp_path / "a.xlsx")
    assert [wind.number(row, "load") for row in (0, 1)] == [1.234, 2.5]
    with pytest.raises(InputError, match=r"a\.xlsx, sheet wind, cell C6: expected a number"):
        wind.numbers("load")
    assert read_table(tmp_path / "a.xlsx#Snow").numbers(0) == read_table(tmp_path / "a.xlsx", "snow").numbers(0) == 7
    with pytest.raises(InputError, match="Did you mean 'snow'"):
        read_table(tmp_path / "a.xlsx#snw")


def test_a_formula_without_a_value_is_not_an_empty_cell(table):
    with pytest.raises(InputError, match="cell A3: this formula has no saved value"):
        table(workbook(only=[["load"], [1], ["=A2*2"]]))


def test_limits(table):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 * 2**20))
    with pytest.raises(InputError, match="100 MB at most"):
        table(packed.getvalue())
    with pytest.raises(InputError, match="2,000,000 cells at most"):
        table("a,b\n" + "1.5,2\n" * 1_000_001)


def read_everything(path, content):
    path.write_bytes(content)
    try:
        found = read_table(path)
        return [found.value(row, column) for row in range(len(found)) for column in range(len(found.columns))]
    except InputError as error:
        assert error.place


PIECES = st.sampled_from([*'\n\n\n,,;;\t "#%.-|', "1", "234", "0", "e5", "a", "kN", "（", "力", "\x1f", "sep=", "\r"])


@settings(max_examples=400)
@given(st.binary(max_size=60) | st.lists(PIECES, max_size=30).map("".join).map(str.encode))
def test_any_bytes_give_a_table_or_an_input_error(tmp_path, content):
    read_everything(tmp_path / "any.csv", content)


WORKBOOK = workbook(only=[["a", "b"], [1, 2]])


@given(st.integers(0, len(WORKBOOK) - 1), st.binary(max_size=4))
def test_a_damaged_workbook_gives_a_table_or_an_input_error(tmp_path, at, damage):
    read_everything(tmp_path / "any.xlsx", WORKBOOK[:at] + damage + WORKBOOK[at + len(damage) :])


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3), min_size=1, max_size=4),
    st.integers(1, 3),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
    st.sampled_from(["", "Results, as measured\n", "Results\n\n"]),
    st.sampled_from(["{!r}", "{:.3f}", "{:.2e}", "{:.0f}"]),
)
def test_numbers_come_back_as_written_or_are_refused(tmp_path, rows, width, marks, title, style):
    cells = [[style.format(value) for value in row[:width]] for row in rows]
    lines = [marks[0].join(row).replace(".", marks[1]) for row in [list("abc")[:width], *cells]]
    (tmp_path / "any.csv").write_text(title + "\n".join(lines))
    try:
        assert read_table(tmp_path / "any.csv").numbers("a").tolist() == [float(row[0]) for row in cells]
    except InputError as error:
        assert "could mean" in error.message


@pytest.mark.parametrize("header", ["D (mm),y", "D [mm],y (kN)", "D（mm）,y", "D(mm) y"])
def test_a_unit_in_the_first_header_hides_no_column(table, header):
    mark = "," if "," in header else " "
    read = table(f"{header}\n1{mark}125\n2{mark}220\n")
    assert [list(read.numbers(column)) for column in ("D", "y")] == [[1, 2], [125, 220]]


@pytest.mark.parametrize("text", ["a\tb\n1,310\t1\n1,301.5\t2\n", "a;b\n1.310;1\n1.301,5;2\n"])
def test_a_column_that_groups_thousands_settles_its_other_cells(table, text):
    assert list(table(text).numbers("a")) == [1310, 1301.5]


@pytest.mark.parametrize("below", ["Mean,2\nStd. dev.,1\n", "Average,2\nchecked by,\n", "合计,6\n"])
def test_statistics_below_measurements_are_not_data(table, below):
    with pytest.raises(InputError, match=r"cell A5: this row seems to sum up"):
        table(f"specimen,f\nA,1\nB,2\nC,3\n{below}").numbers("f", skip_empty=True)


def test_a_grade_called_average_is_data(table):
    assert list(table("grade,f\naverage,1\ngood,2\naverage,3\n").numbers("f")) == [1, 2, 3]


def test_a_sheet_of_notes_is_passed_over(table):
    assert list(table(workbook(notes=[["Read me"]], tests=[["f"], [3], [4]])).numbers("f")) == [3, 4]


@pytest.mark.parametrize(("part", "element", "count"), [("worksheets/sheet1", "c", 2e6), ("styles", "xf", 4e5)])
def test_a_small_workbook_that_unpacks_to_countless_elements_is_refused(table, part, element, count):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"xl/{part}.xml", f"<{element}/>" * int(count))
    with pytest.raises(InputError, match="over all its sheets"):
        table(packed.getvalue())


@pytest.mark.parametrize(("start", "piece", "count"), [("a b\n1 2\n", "1 ", 20_000), ("a\n", "1\n", 500_001)])
def test_too_many_columns_or_rows(table, start, piece, count):
    with pytest.raises(InputError, match="500,000 rows, 16,384 columns"):
        table(start + piece * count)


@pytest.mark.parametrize("text", ["f, MPa\n30,5\n31,25\n", "Load kN\n1 250\n1 300\n"])
def test_a_unit_without_brackets_is_not_taken_for_a_second_column(table, text):
    with pytest.raises(InputError, match=r"row 1: .*one column of numbers or two"):
        table(text)
