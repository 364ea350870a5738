import pytest

import relflow
from relflow import InputError

VARIABLES = {name: {"dist": "normal", "mean": 1, "std": 1} for name in ("fy", "d", "E", "e")}


def read(write, text):
    problem = relflow.Problem(VARIABLES, "fy + d + E + e", parameters={"rho": 0.3}, correlation=write("r.csv", text))
    return {tuple(pair["variables"]): pair["value"] for pair in problem.dependence.describe()["pairs"]}


@pytest.mark.parametrize(
    "text",
    [
        "a,b,rho\nfy,d,0.3\n",
        "FY;D;0,3\n",
        "a,b,rho,Remarks\nfy,d,rho,from tests\n",
        "rho,a,b\n0.3,fy,d\n",
        "a,rho,b\nfy,0.3,d\n",
        ",FY (MPa),D\nfy,1,rho\nd,,1\n",
        "Correlations\n\n,fy,d,Source\nd,0.3,1,tests\nfy,1,0.3,\n",
        "fy,d,e\n1,rho,0\nrho,1,0\n0,0,1\n",
    ],
)
def test_layouts(write, text):
    assert read(write, text) == {("d", "fy"): 0.3}


def test_names_that_differ_by_case_alone_are_kept_apart(write):
    assert read(write, "E,d,0.1\ne,d,0.2\n") == {("E", "d"): 0.1, ("d", "e"): 0.2}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("a,b,rho\nfyy,d,0.3\n", "cell A2: .*Did you mean 'fy'"),
        ("rho,a,b\n1.3,fy,d\n", "cell A2: .*between"),
        (",fy,d\nfy,1,0.3\ndd,0.3,1\n", "cell A3: .*Did you mean 'd'"),
        ("a,b,rho\nfy,d,#REF!\n", "cell C2: .*spreadsheet's error"),
        ("a,b,rho\nfy,d,0.3-0.5\n", "cell C2: .*a range"),
        ("a,b,rho\n", "no coefficients"),
    ],
)
def test_a_fault_has_its_cell(write, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read(write, text)
