import pytest

from edmbench.text import csv_text, latex_text, number, text_of_csv


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1"])
def test_a_formula_is_marked_as_text(text):
    assert csv_text(text) == "'" + text
    assert text_of_csv(csv_text(text)) == text


@pytest.mark.parametrize("text", ["-3.5", "+1e5", "007", "NA", "a=b", ""])
def test_other_text_is_left_alone(text):
    assert csv_text(text) == text_of_csv(text) == text


def test_latex_gets_no_command_from_a_label():
    assert latex_text("\\input{x}\n\n100% ≤") == r"\textbackslash{}input\{x\} 100\% $\leq$"


def test_numbers_are_short():
    assert [number(value) for value in (0.005512, 0.3751, 504.0, 749.96, float("nan"))] == [
        "5.51e-3",
        "0.375",
        "504",
        "750",
        "–",
    ]
