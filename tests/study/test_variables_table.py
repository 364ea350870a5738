import openpyxl
import pytest

import relflow
from relflow import InputError
from textbook import FORM_BETA


def beta_of(path):
    return relflow.solve(relflow.Problem(path, "R - S"), "form").beta


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,dist,mean,std\nR,lognormal,100,12\nS,gumbel,50,7.5\n", "utf-8-sig"),
        ("Träger 7\n\nVariable;Distribution;Mean;SD;CoV\nR;Log-Normal;100;;12 %\n\nS;Gumbel;50;7,5;-\n", "cp1252"),
        ("序号,变量,分布类型,均值,变异系数,备注\n1,R,对数正态,100,0.12,抗力\n2,S,极值I型,50,0.15,荷载\n", "gbk"),
        ("NAME\tDIST\tMean [kN]\tC.o.V. (%)\nR\tLOGNORMAL\t100\t12\nS\tgumbel\t50\t15 %\n", "utf-16"),
        ("name;dist;mean;cov\n;;kN;%\nR;lognormal;2 * 50;12\n#T;normal;1;1\nS;gumbel;50;15\n", "utf-8"),
    ],
)
def test_problem_a_as_engineers_save_it(write, text, encoding):
    assert beta_of(write("a.csv", text, encoding)) == pytest.approx(FORM_BETA["A"], abs=1e-5)


def test_the_sheet_with_the_variables_is_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("inputs")
    for row in (["name", "dist", "mean", "cov (%)"], ["R", "lognormal", 100, 12], ["S", "gumbel", 50, 0.15]):
        sheet.append(row)
    sheet["D3"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    assert beta_of(tmp_path / "a.xlsx") == pytest.approx(FORM_BETA["A"], abs=1e-5)


@pytest.mark.parametrize(("value", "style"), [(0.12, "0.0%_)"), (0.12, '0%;-0%;"-"'), (12, r"0\%"), (12, '0" %"')])
def test_a_cov_is_the_percentage_that_the_workbook_shows(tmp_path, value, style):
    book = openpyxl.Workbook()
    for row in (["name", "dist", "mean", "cov (%)"], ["R", "normal", 100, value]):
        book.active.append(row)
    book.active["D2"].number_format = style
    book.save(tmp_path / "a.xlsx")
    assert relflow.Problem(tmp_path / "a.xlsx", "R").variables["R"].std == pytest.approx(12)


@pytest.mark.parametrize("columns", ['truncate\nX,normal,0,1,"[0, null]"', "truncate_low\nX,normal,0,1,0"])
def test_truncation(write, columns):
    problem = relflow.Problem(write("a.csv", f"name,dist,mean,std,{columns}"), "X")
    assert problem.variables["X"].mean == pytest.approx(0.7978846)  # √(2/π)


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("R;normal;1;-2", "cell D2: .*negative"),
        ("R;normal;1;1\nS;nromal;1;1", "cell B3: .*Did you mean 'normal'"),
        ("R;normal;1,234;1", "cell C2: 1,234 could mean"),
        ("R;normal;1;1\nR;normal;2;1", "cell A3: 'R' is listed twice"),
        (";normal;1;1", "cell A2: .*no name"),
        ("R;normal;1;", "cell A2: .*missing"),
        ("", "no variables below the header"),
    ],
)
def test_a_fault_has_its_cell(write, rows, complaint):
    write("a.csv", f"name;dist;mean;sd\n{rows}\n")
    with pytest.raises(InputError, match=f"^a.csv.*{complaint}"):
        relflow.run(write("study.yaml", "variables: a.csv\nlimit_state: R"))


def test_a_missing_table_is_blamed_on_the_line_that_names_it(write):
    with pytest.raises(InputError, match="line 2: variables: cannot read"):
        relflow.run(write("study.yaml", "limit_state: R\nvariables: a.csv"))


def test_a_broken_formula_for_a_name_is_no_comment(write):
    path = write("variables.csv", "name,dist,mean,std\nR,normal,1,1\n#REF!,normal,1,1\n")
    with pytest.raises(relflow.InputError, match="cell A3"):
        relflow.Problem(path, "R")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name,dist,mean,std\nR,normal,30,10 %\n", "cell D2: .*as cov"),
        ("name,dist,mean,SD (%)\nR,normal,30,10\n", "cell D2: .*as cov"),
        ("name,dist,mean (%),std (%)\nR,normal,2,0.5 %\n", "cell D2: only one of mean and std"),
        ("name,dist,mean,std\nR,normal,10–12,1\n", "cell C2: .*a range"),
        ("name,dist,mean,std\nR,normal,2024-01-15,1\n", "cell C2: .*a date"),
        ("name,dist,mean,std\nR,normal,1/5/2024,1\n", "cell C2: .*a date"),
    ],
)
def test_a_cell_that_would_be_misread_is_refused(write, text, complaint):
    with pytest.raises(relflow.InputError, match=complaint):
        relflow.Problem(write("variables.csv", text), "R")


def test_arithmetic_and_percentages_that_are_clear(write):
    path = write("variables.csv", "name,dist,mean,std\nR,normal,2 %,0.5 %\nS,normal,1/4,2*3-1\n")
    variables = relflow.Problem(path, "R - S").variables.values()
    assert [(variable.mean, variable.std) for variable in variables] == [(0.02, 0.005), (0.25, 5)]
